// Errors that every rank throws together. Any other exception is taken to be one rank's alone.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>

namespace gyrowave {

/// A failure that all ranks reach alike, such as a solver that does not converge. Work that
/// differs between ranks throws it only inside Communicator::agree, which spreads it.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message);

 private:
  std::shared_ptr<const int> token_;
};

/// A failure that the user can mend by changing the input.
class InputError : public Error {
 public:
  explicit InputError(const std::string& message) : Error(message) {}
  InputError(const std::string& key, const std::string& cause) : Error(key + ": " + cause) {}
};

/// True while an exception that is not an Error unwinds the stack. The other ranks know nothing
/// of it, so a destructor must not enter a collective call.
bool unwinding_alone();

}  // namespace gyrowave
