# Each target installs what it needs. All that is made goes to build/ and dist/.
.PHONY: run test test-cpp test-python test-oldest test-sanitizers lint format bench fuzz pictures wheel \
        test-threads refit score clean libraries tools release
.NOTPARALLEL:

LIBRARIES = g++ cmake ninja-build ccache libhwy-dev python3-venv libfmt-dev libcli11-dev \
            libfast-float-dev libdragonbox-dev nlohmann-json3-dev zlib1g-dev libminizip-dev \
            libexpat1-dev libxlsxwriter-dev libspng-dev libtiff-dev
TOOLS = git python3-dev clang libclang-rt-dev libgtest-dev libgmock-dev \
        librapidcheck-dev libbenchmark-dev

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
FUZZ_SECONDS ?= 300
VENV = $(CURDIR)/build/venv/bin
PYTHON = PYTHONPATH=$(CURDIR)/build/release/python PATH=$(CURDIR)/build/release:$(VENV):"$$PATH" python
CPP_FILES = $(shell find include src python tests bench examples -name '*.[ch]pp')
# Sanitized kernels take minutes to build for each instruction set, and all share one source.
ONE_TARGET = -DHWY_COMPILE_ONLY_STATIC $(shell grep -qsw avx2 /proc/cpuinfo && echo -march=haswell -maes)
SANITIZE = -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all \
           -D_GLIBCXX_ASSERTIONS $(ONE_TARGET)
CLANG = -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Sanitize
EVERYTHING = -DBOXWIN_PYTHON=ON -DBOXWIN_TESTS=ON -DBOXWIN_BENCH=ON \
             -DPython_EXECUTABLE=$(VENV)/python -DCMAKE_EXPORT_COMPILE_COMMANDS=ON

# The install tests build copies of this tree, and get its objects from the cache.
export CCACHE_BASEDIR = $(CURDIR)
export BOXWIN_DOWNLOADS = $(CURDIR)/build/downloads
export CMAKE_CXX_COMPILER_LAUNCHER = $(shell command -v ccache)

# $(call build,folder,CMake options,target)
build = cmake -S . -B build/$1 -G Ninja --log-level=WARNING $2 && \
        cmake --build build/$1 -j $(JOBS) $(if $3,--target $3)

run: libraries
	$(call build,release,,boxwin_cli)
	build/release/boxwin smooth examples/seattle.csv -c temp_max --band \
	  -o build/seattle-smooth.csv --plot build/seattle.svg

test: test-cpp test-python test-sanitizers lint

test-cpp: release
	ctest --test-dir build/release -j $(JOBS) --output-on-failure

test-python: release
	$(PYTHON) -m pytest -q -n $(JOBS) --dist worksteal

test-oldest: release
	PYTHONPATH=$(CURDIR)/build/release/python scripts/test-oldest

test-sanitizers: release
	$(call build,sanitize,$(CLANG) -DBOXWIN_TESTS=ON -DCMAKE_CXX_FLAGS="$(SANITIZE)")
	ctest --test-dir build/sanitize -j $(JOBS) --output-on-failure
	PYTHONPATH=$(CURDIR)/build/release/python PATH=$(CURDIR)/build/sanitize:"$$PATH" \
	  $(VENV)/pytest -q -n $(JOBS) tests/cli -m "not capped"

test-threads: release
	$(call build,threads,$(CLANG) -DBOXWIN_TESTS=ON -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -fsanitize=thread $(ONE_TARGET)")
	ctest --test-dir build/threads -j $(JOBS) --output-on-failure
	PATH=$(CURDIR)/build/threads:"$$PATH" $(VENV)/pytest -q -n $(JOBS) tests/cli/test_images.py -m "not capped"

lint: tools
	$(VENV)/python scripts/check_layers.py
	$(VENV)/ruff check
	$(VENV)/ruff format --check
	$(VENV)/mypy
	@$(VENV)/clang-format --dry-run --Werror $(CPP_FILES)
	cmake -S . -B build/lint -G Ninja --log-level=WARNING $(EVERYTHING) -DBOXWIN_FUZZ=ON \
	  -DCMAKE_CXX_FLAGS="$(ONE_TARGET)"
	{ grep -o '"file": .*"' build/lint/compile_commands.json | cut -d'"' -f4 | grep -v nanobind; \
	  ls examples/cpp/*.cpp; } | xargs -P $(JOBS) -n 1 $(VENV)/clang-tidy --quiet -p build/lint

format: tools
	$(VENV)/ruff format
	$(VENV)/clang-format -i $(CPP_FILES)

bench: release
	$(VENV)/pip install -q --group bench
	$(PYTHON) bench/speed.py
	$(PYTHON) bench/moving.py
	$(PYTHON) bench/least_squares.py
	$(PYTHON) bench/spikes.py
	$(PYTHON) bench/images.py
	$(PYTHON) bench/shapes.py
	$(PYTHON) bench/boxes.py
	$(PYTHON) bench/hits.py
	$(PYTHON) bench/mixtures.py
	$(PYTHON) bench/paths.py
	$(PYTHON) bench/steps.py
	$(PYTHON) bench/files.py
	$(PYTHON) bench/cluster.py
	$(PYTHON) bench/parquet.py
	$(PYTHON) bench/quality.py
	$(PYTHON) bench/trust.py

refit score: tools
	$(VENV)/pip install -q --group bench
	$(call build,refit,-DBOXWIN_PYTHON=ON -DBOXWIN_REFIT=ON -DPython_EXECUTABLE=$(VENV)/python,_core)
	PYTHONPATH=$(CURDIR)/build/refit/python $(VENV)/python bench/refit.py $@

fuzz: tools
	$(call build,fuzz,$(CLANG) -DBOXWIN_FUZZ=ON -DCMAKE_CXX_FLAGS="-O1 $(SANITIZE) -fsanitize=fuzzer-no-link",fuzz_table)
	mkdir -p build/fuzz/corpus
	cd build/fuzz && tests/fuzz_table -max_total_time=$(FUZZ_SECONDS) -max_len=6000 -timeout=5 \
	  corpus ../../tests/formats/seeds

pictures: release run
	cp build/seattle.svg docs
	$(PYTHON) examples/criteria.py docs/criteria.png
	$(PYTHON) examples/image.py docs/image.png
	$(PYTHON) scripts/run_guide.py
	$(PYTHON) scripts/draw_recipes.py docs

wheel: tools sources
	@$(VENV)/pip install -q --group ports
	PATH=$(VENV):"$$PATH" scripts/build-wheel dist $(SOURCES)

clean:
	rm -rf build dist

release: tools
	$(call build,release,$(EVERYTHING))

libraries:
	@scripts/install-packages $(LIBRARIES)

tools: pyproject.toml
	@scripts/install-packages $(LIBRARIES) $(TOOLS)
	@cmp -s $< build/venv/$< || { python3 -m venv build/venv && $(VENV)/pip install -q -U pip && \
	  $(VENV)/pip install -q --no-compile --group dev && cp $< build/venv; }

include cmake/ports.mk
