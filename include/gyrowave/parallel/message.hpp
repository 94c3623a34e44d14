// Serialisation: packing C++ values into a message between ranks, and unpacking them.
#pragma once

#include <cstring>
#include <span>
#include <tuple>
#include "gyrowave/core/types.hpp"

namespace gyrowave::parallel {

/// A message consists of 8-byte words. MPI counts elements with an int, so this allows 16 GB where
/// single bytes would allow 2 GB.
using Message = std::vector<double>;

/// A value can be packed if it is trivially copyable, an Eigen matrix, a string, or a vector, pair
/// or tuple of such values. Any other type must return a std::tie of its members from `static auto
/// members(auto& self)`.
template <class T>
constexpr bool kHasMembers = requires(T& value) {
  T::members(value);
};

template <class T>
constexpr bool kIsMatrix = requires(T& value) {
  value.resize(1, 1);
  value.cols();
};

/// Appends a value to the message.
template <class T>
void pack(const T& value, Message& message) {
  const auto pack_all = [&](const auto&... parts) { (pack(parts, message), ...); };
  if constexpr (kHasMembers<T>) {
    std::apply(pack_all, T::members(value));
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    const std::size_t at = message.size();
    message.resize(at + (sizeof(T) + 7) / 8);
    std::memcpy(&message[at], &value, sizeof(T));
  } else if constexpr (kIsMatrix<T>) {
    pack_all(value.rows(), value.cols());
    const auto* words = reinterpret_cast<const double*>(value.data());
    message.insert(message.end(), words, words + value.size() * sizeof(typename T::Scalar) / 8);
  } else if constexpr (std::ranges::range<T>) {
    pack(value.size(), message);
    for (const auto& item : value) pack(item, message);
  } else {
    std::apply(pack_all, value);
  }
}

/// The inverse of `pack`: reads a value from the front of `words`, and advances `words` past it.
template <class T>
void unpack(std::span<const double>& words, T& value) {
  const auto unpack_all = [&](auto&... parts) { (unpack(words, parts), ...); };
  const auto take = [&](void* to, std::size_t bytes) {
    if (bytes > 0) std::memcpy(to, words.data(), bytes);
    words = words.subspan((bytes + 7) / 8);
  };
  if constexpr (kHasMembers<T>) {
    std::apply(unpack_all, T::members(value));
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    take(&value, sizeof(T));
  } else if constexpr (kIsMatrix<T>) {
    Index rows = 0;
    Index columns = 0;
    unpack_all(rows, columns);
    value.resize(rows, columns);
    take(value.data(), value.size() * sizeof(typename T::Scalar));
  } else if constexpr (std::ranges::range<T>) {
    std::size_t size = 0;
    unpack(words, size);
    value.resize(size);
    for (auto& item : value) unpack(words, item);
  } else {
    std::apply(unpack_all, value);
  }
}

}  // namespace gyrowave::parallel
