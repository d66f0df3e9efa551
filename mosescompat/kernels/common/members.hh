// Copies Python's settings into their C++ counterparts, member by member. To make a struct
// readable, overload read() for it in the struct's own namespace: see any from_python.hh.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "common/bindings.hh"

namespace mosescompat {

template <class T>
void read(py::handle from, T& to) {
  to = from.cast<T>();
}

// From bytes, or from a str as formats.reading.encode would make them.
inline void read(py::handle from, std::string& to) {
  const auto bytes = py::reinterpret_steal<py::bytes>(
      PyBytes_Check(from.ptr())
          ? from.inc_ref().ptr()
          : PyUnicode_AsEncodedString(from.ptr(), "utf-8", "surrogateescape"));
  if (!bytes) throw py::error_already_set();
  to = bytes;
}

inline void read(py::handle from, std::unordered_set<std::string>& to) {
  std::string word;
  for (const py::handle item : from) {
    read(item, word);
    to.insert(word);
  }
}

template <class T>
void read(py::handle from, std::shared_ptr<const T>& to) {
  if (!from.is_none()) to = from.cast<std::shared_ptr<T>>();
}

template <class T>
void read(py::handle from, std::optional<T>& to);

template <class T>
void read(py::handle from, std::vector<T>& to) {
  to.clear();
  for (const py::handle item : from) read(item, to.emplace_back());
}

template <class T>
void read(py::handle from, std::optional<T>& to) {
  if (!from.is_none()) read(from, to.emplace());
}

template <class First, class Second>
void read_pair(py::handle from, First& first, Second& second) {
  read(from[py::int_(0)], first);
  read(from[py::int_(1)], second);
}

template <class T>
T read_as(py::handle from) {
  T to{};
  read(from, to);
  return to;
}

// Reads attributes by name: Members{object}("name", member)("other", member).
class Members {
 public:
  explicit Members(py::handle object) : object_(object) {}

  template <class T>
  Members& operator()(const char* name, T& to) {
    read(object_.attr(name), to);
    return *this;
  }

 private:
  py::handle object_;
};

}  // namespace mosescompat
