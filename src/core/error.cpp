#include "gyrowave/core/error.hpp"

namespace gyrowave {
namespace {

/// Every Error holds a copy of this pointer, so its use count is 1 exactly when no Error exists.
const std::shared_ptr<const int>& error_token() {
  static const auto token = std::make_shared<const int>(0);
  return token;
}

}  // namespace

Error::Error(const std::string& message) : std::runtime_error(message), token_(error_token()) {}

bool unwinding_alone() { return std::uncaught_exceptions() > 0 && error_token().use_count() == 1; }

}  // namespace gyrowave
