# The Python package. The Makefile includes this, and pip comes here through build_hook.py.
#
# make python-package   build/python/ifcsift; with PYTHONPATH=build/python, it needs no installing
# make wheel            build/ifcsift-VERSION-py3-none-manylinux_*.whl

PYTHON_PACKAGE := $(BUILD)/python/ifcsift
PYTHON_FILES := $(notdir $(wildcard src/python/ifcsift/*.py)) py.typed

.PHONY: python-package wheel

python-package: $(addprefix $(PYTHON_PACKAGE)/,libifcsift-python.so $(PYTHON_FILES))

$(PYTHON_PACKAGE)/libifcsift-python.so: $(BUILD)/src/python/glue.o $(CLI_OBJECTS) $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(CC) -shared -Wl,-Bsymbolic $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(PYTHON_PACKAGE)/%: src/python/ifcsift/%
	@mkdir -p $(@D)
	cp $< $@

wheel: $(BUILD)/ifcsift python-package
	PYTHON='$(PYTHON)' scripts/packaging/make_wheel $(BUILD) $(FOUND)

-include $(BUILD)/src/python/glue.d
