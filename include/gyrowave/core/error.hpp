// Errors that all MPI ranks throw together, so that the program can end in an orderly way. Any
// other exception is assumed to have struck one rank only.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>

namespace gyrowave {

/// A failure that occurs on all ranks at the same point, such as a solver that does not converge.
/// Code that runs differently on each rank may throw it only inside Communicator::agree, which
/// passes it on to the other ranks.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message);

 private:
  std::shared_ptr<const int> token_;  // lets unwinding_alone count the Errors that exist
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
