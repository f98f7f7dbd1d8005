# Other systems, as far as one Debian machine can build and run them. The Makefile includes this.
.PHONY: ports port-platforms port-arm64 port-windows port-macos port-libcxx port-newest port-pythons \
        port-wheel port-tools sources

SOURCES = $(CURDIR)/build/sources
ZIG = PATH=$(VENV):"$$PATH" scripts/wrap-zig
# $(call cross,system,processor,prefix of the compilers,C compiler,C++ compiler)
cross = -DBOXWIN_SOURCES=$(SOURCES) -DCMAKE_SYSTEM_NAME=$1 -DCMAKE_SYSTEM_PROCESSOR=$2 \
        -DCMAKE_C_COMPILER=$3$4 -DCMAKE_CXX_COMPILER=$3$5
QUICKLY = -DCMAKE_CXX_FLAGS_RELEASE=-O1
ARM = qemu-aarch64 -L /usr/aarch64-linux-gnu
WINE = WINEPREFIX=$(CURDIR)/build/wine WINEDEBUG=-all LC_ALL=C.UTF-8 wine
COMMAND_TESTS = $(VENV)/pytest -q tests/ports/test_command.py

ports: port-platforms port-arm64 port-windows port-macos port-libcxx port-newest port-wheel port-pythons

port-tools: tools
	@scripts/install-packages g++-aarch64-linux-gnu g++-mingw-w64-x86-64-posix libc++-dev libc++abi-dev
	@$(VENV)/pip install -q --group ports
	@$(ZIG) build/zig-macos aarch64-macos.13.3

sources:
	scripts/fetch-sources $(SOURCES)

# Only the files that call each system. It takes a minute, and `.ci/run` calls it.
port-platforms: port-tools
	for compiler in aarch64-linux-gnu-g++ x86_64-w64-mingw32-g++-posix build/zig-macos/c++ \
	  "clang++ -stdlib=libc++"; do for file in src/base/platform/*.cpp; do \
	    $$compiler -std=c++20 -Wall -Wextra -Werror -Wno-nullability-completeness -Isrc -c $$file -o build/platform.o || exit; done; done

# Debian's libraries for arm64 lack iconv's tables, so encodings are not tried.
port-arm64: port-tools sources
	@scripts/install-packages qemu-user
	$(call build,arm64,$(call cross,Linux,aarch64,aarch64-linux-gnu-,gcc,g++) $(QUICKLY) -DBOXWIN_TESTS=ON \
	  -DCMAKE_LIBRARY_PATH=/usr/aarch64-linux-gnu/lib -DCMAKE_CROSSCOMPILING_EMULATOR="qemu-aarch64;-L;/usr/aarch64-linux-gnu")
	ctest --test-dir build/arm64 -j $(JOBS) --output-on-failure
	BOXWIN_COMMAND="$(ARM) $(CURDIR)/build/arm64/boxwin" $(COMMAND_TESTS) -k "not encodings"

port-windows: port-tools sources
	@scripts/install-packages wine wine64
	$(call build,windows,$(call cross,Windows,AMD64,x86_64-w64-mingw32-,gcc-posix,g++-posix) \
	  $(QUICKLY) -DCMAKE_CXX_FLAGS="$(ONE_TARGET)" -DBOXWIN_TESTS=ON -DCMAKE_EXE_LINKER_FLAGS=-static)
	# Wine's debugger turns a crash into status 0.
	$(WINE) build/windows/tests/boxwin_tests.exe --gtest_brief=1 | tee build/windows/log
	grep -q PASSED build/windows/log && ! grep -q FAILED build/windows/log
	BOXWIN_COMMAND="env $(WINE) $(CURDIR)/build/windows/boxwin.exe" $(COMMAND_TESTS)

# Zig has no stub of the system's iconv, so cmake/macos holds one.
port-macos: port-tools sources
	$(call build,macos,$(call cross,Darwin,arm64,$(CURDIR)/build/zig-macos/,cc,c++) \
	  -DCMAKE_AR=$(CURDIR)/build/zig-macos/ar -DCMAKE_RANLIB=$(CURDIR)/build/zig-macos/ranlib \
	  -DCMAKE_EXE_LINKER_FLAGS=-L$(CURDIR)/cmake/macos \
	  -DCMAKE_INSTALL_NAME_TOOL=true $(QUICKLY))

port-libcxx: port-tools sources
	$(call build,libcxx,$(call cross,Linux,x86_64,,clang,clang++) -DBOXWIN_TESTS=ON \
	  $(QUICKLY) -DCMAKE_CXX_FLAGS="-stdlib=libc++ $(ONE_TARGET)" -DCMAKE_CROSSCOMPILING_EMULATOR=env)
	ctest --test-dir build/libcxx -j $(JOBS) --output-on-failure

# Today's releases of the C++ libraries, and below of Python's. Both need micromamba.
port-newest: tools
	micromamba create -q -y -p $(CURDIR)/build/newest-libraries -c conda-forge fmt libhwy cli11 \
	  nlohmann_json fast_float expat
	$(call build,newest,$(QUICKLY) -DCMAKE_CXX_FLAGS="$(ONE_TARGET)" \
	  -DCMAKE_PREFIX_PATH=$(CURDIR)/build/newest-libraries)
	BOXWIN_COMMAND=$(CURDIR)/build/newest/boxwin $(COMMAND_TESTS)

port-wheel: wheel
	PATH=$(VENV):"$$PATH" BOXWIN_WHEELS=$(CURDIR)/dist pytest -q tests/ports/test_wheel.py

port-pythons: tools sources
	scripts/test-pythons dist $(SOURCES)
