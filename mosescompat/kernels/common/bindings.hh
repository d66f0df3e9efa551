// What every module.cc shares. No other kernel code includes pybind11.
#pragma once

#include <pybind11/pybind11.h>

#include <string_view>

#include "common/error.hh"

namespace mosescompat {

namespace py = pybind11;

// For .def(): the arguments are converted with the GIL, and the call runs without it.
using WithoutGil = py::call_guard<py::gil_scoped_release>;

template <class Work>
auto without_gil(Work&& work) {
  py::gil_scoped_release released;
  return work();
}

// As formats.reading.decode: bytes that are not UTF-8 survive the trip.
inline py::str to_str(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), text.size(), "surrogateescape");
  if (!decoded) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

inline void translate_errors() {
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    const auto raise = [](const char* module, const char* name, auto&&... arguments) {
      const py::object type = py::module_::import(module).attr(name);
      PyErr_SetObject(type.ptr(), type(arguments...).ptr());
    };
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const LineError& error) {
      raise("mosescompat.kernels", "LineError", to_str(error.what()), error.index);
    } catch (const BadInput& error) {
      raise("mosescompat.errors", "UserError", to_str(error.what()));
    }
  });
}

}  // namespace mosescompat
