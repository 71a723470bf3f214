# Each target sets up what it needs in .venv. It takes Python 3.11 or later and a C++20 compiler.
#
#   make demo     run the whole job on the packaged examples
#   make test     run the tests and doctests; QUAYQUAKE_TEST_DATA=FOLDER adds those on real records
#   make lint     check format, style, types and the order of imports
#   make bench    time quayquake against its peers, and write the figures into the manual
#   make fuzz     feed damaged files and extreme numbers to quayquake; ARGS=--help has the options
#   make asan     test the core under the address and undefined-behaviour sanitisers (also: ubsan)
#   make tsan     test the core under the thread sanitiser; both take GCC on Linux
#   make docs     build the manual into site/
#   make dist     make the sdist and a wheel in dist/, and run the demo from the wheel on its own
#   make oldest   run the tests on the oldest dependencies that are declared, in build/oldest
#   make clean    remove .venv, build, dist and site
#
# ARGS goes to the command that a target runs, as in: make test ARGS="-k slip"
# WHEEL=FILE makes a target use that wheel, where it would compile the checkout.

PYTHON ?= python3
VENV ?= .venv
QUAYQUAKE_WERROR ?= OFF

BIN := $(VENV)/bin
# Python compiles the modules that it uses, which is quicker than pip compiling them all.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
CPP := $(sort $(shell find src/cpp -name '*.cpp' -o -name '*.hpp'))
SOURCES := $(CPP) $(sort $(shell find src/python -name '*.py'))

# Some tests change folder, so a relative path is made absolute.
ifneq ($(filter-out /%,$(firstword $(QUAYQUAKE_TEST_DATA))),)
override QUAYQUAKE_TEST_DATA := $(CURDIR)/$(QUAYQUAKE_TEST_DATA)
endif
export QUAYQUAKE_TEST_DATA
# Without it each of the many processes of the tests would compile its libraries again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench fuzz asan ubsan tsan docs dist oldest build clean always
.NOTPARALLEL:

demo: build
	$(BIN)/python -m quayquake demo $(ARGS)

test: build $(VENV)/test.installed
	$(BIN)/python -m pytest -n auto --dist worksteal --doctest-modules tests \
	  $(if $(WHEEL),--pyargs quayquake,src/python) $(ARGS)

lint: $(VENV)/base.installed $(VENV)/lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@echo clang-format src/cpp && $(BIN)/clang-format --dry-run --Werror $(CPP)
	$(BIN)/mypy
	PYTHONPATH=src/python $(BIN)/lint-imports

bench: build $(VENV)/bench.installed
	$(BIN)/python -m pytest bench --benchmark-quiet --manual $(ARGS)

fuzz: build $(VENV)/test.installed
	PYTHONPATH=tests $(BIN)/python -m fuzzing $(ARGS)

asan tsan: $(VENV)/base.installed $(VENV)/test.installed
	PATH="$(abspath $(BIN)):$$PATH" CXX="$(CXX)" tests/sanitise.sh $(if $(filter tsan,$@),thread,address) $(ARGS)

ubsan: asan

docs: $(VENV)/docs.installed
	$(BIN)/mkdocs build --strict $(ARGS)

dist: $(VENV)/package.installed
	SKBUILD_CMAKE_DEFINE=QUAYQUAKE_WERROR=$(QUAYQUAKE_WERROR) $(BIN)/python .ci/install wheel

# The old libraries use what the newest releases of their own dependencies deprecate.
oldest: $(VENV)/created
	@mkdir -p build
	@$(BIN)/python -c "$$REQUIREMENTS" oldest > build/oldest.txt
	PIP_CONSTRAINT=build/oldest.txt \
	$(MAKE) test VENV=build/oldest ARGS='-W ignore::DeprecationWarning $(ARGS)'

build: $(VENV)/built

clean:
	rm -rf $(VENV) build dist site

$(VENV)/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("quayquake needs Python 3.11 or later; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

# Prints one group of pyproject.toml: an extra, "base" for all that building and running need, or
# "oldest" for the dependencies held to their floors.
define REQUIREMENTS
import re, sys, tomllib
with open("pyproject.toml", "rb") as file:
    settings = tomllib.load(file)
project, build = settings["project"], settings["build-system"]
groups = {"base": [*project["dependencies"], *build["requires"], "cmake", "ninja"]}
extras = project["optional-dependencies"]
floors = [*project["dependencies"], *extras["dask"], *extras["waves"]]
groups["oldest"] = [re.sub(r"(\[.*\])?>=", "==", each) for each in floors]
print(*(groups | extras)[sys.argv[1]], sep="\n")
endef
export REQUIREMENTS

$(VENV)/%.installed: pyproject.toml $(VENV)/created
	@echo "Installing the $* packages"
	@$(BIN)/python -c "$$REQUIREMENTS" $* > $(VENV)/$*.txt
	@$(INSTALL) -r $(VENV)/$*.txt
	@touch $@

# Changes when a source file comes or goes, or an option changes, which no timestamp shows.
$(VENV)/sources.txt: always $(VENV)/created
	@echo $(QUAYQUAKE_WERROR) $(WHEEL) $(SOURCES) > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

ifdef WHEEL
$(VENV)/built: $(VENV)/base.installed $(VENV)/sources.txt $(WHEEL)
	$(INSTALL) --force-reinstall --no-deps $(WHEEL)
	@touch $@
else
# An editable install. Without isolation the tools keep their paths, so only changed C++ is compiled.
$(VENV)/built: $(VENV)/base.installed $(VENV)/sources.txt CMakeLists.txt $(CPP)
	@echo "Building quayquake"
	@SKBUILD_BUILD_DIR='build/{wheel_tag}' \
	SKBUILD_CMAKE_DEFINE=QUAYQUAKE_WERROR=$(QUAYQUAKE_WERROR) \
	$(INSTALL) --no-build-isolation --no-deps --editable .
	@touch $@
endif
