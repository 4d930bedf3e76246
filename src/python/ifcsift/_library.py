"""Loads the C library, and declares the functions of ifcsift.h and glue.c that are used here."""

import ctypes
import os
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_size_t, c_uint64, c_void_p
from enum import IntEnum


class Status(IntEnum):
    OK = 0
    NO = 1
    ERROR = 2


class Message(IntEnum):
    SUMMARY = 0
    WARNING = 1
    FINDING = 2
    SKIPPED = 3


class ErrorDetails(ctypes.Structure):
    _fields_ = (("kind", c_int), ("system_error", c_int), ("file", c_char_p), ("line", c_uint64))


MessageFunction = CFUNCTYPE(None, c_void_p, c_int, c_char_p)
OutputFunction = CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t)
Words = POINTER(c_char_p)

# Each function's result, and then its parameters.
SIGNATURES = {
    "ifcsift_version": (c_char_p,),
    "ifcsift_new": (c_void_p,),
    "ifcsift_free": (None, c_void_p),
    "ifcsift_error": (c_char_p, c_void_p),
    "ifcsift_last_error": (ErrorDetails, c_void_p),
    "ifcsift_cancel": (None, c_void_p),
    "ifcsift_resume": (None, c_void_p),
    "ifcsift_guard_files": (None, c_void_p),
    "ifcsift_on_message": (None, c_void_p, MessageFunction, c_void_p),
    "ifcsift_on_output": (None, c_void_p, OutputFunction, c_void_p),
    "ifcsift_run": (c_int, c_void_p, Words),
    "ifcsift_open": (c_void_p, c_void_p, c_char_p, Words),
    "ifcsift_close": (None, c_void_p),
    "ifcsift_apply": (c_int, c_void_p, Words),
    "ifcsift_write": (c_int, c_void_p, c_char_p),
    "ifcsift_read_table": (c_int, c_void_p, Words, POINTER(c_void_p)),
    "ifcsift_table_stream": (c_int, c_void_p, c_void_p),
    "ifcsift_table_free": (None, c_void_p),
    "ifcsift_python_main": (c_int, c_int, Words),
}

# ctypes releases the GIL during each call through this.
library = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "libifcsift-python.so"))
for name, (result, *parameters) in SIGNATURES.items():
    function = getattr(library, name)
    function.restype, function.argtypes = result, parameters

# This one keeps it.
new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p)(("ifcsift_python_capsule", library))
