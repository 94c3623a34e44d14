// Makes a one-step method of ours a type of PETSc's time stepper TS.
#pragma once

#include <petscts.h>

#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::evolve {

/// Registers the type Method::kType. A TS of that type takes a Method as its application context,
/// and calls its advance(from, to, state).
///
/// Defining a type from scratch would need PETSc's private headers. But the type TSSSP takes its
/// one-step methods from a public list, and lets them advance the state in place, with no work
/// vectors. So this registers a TSSSP that uses our method, and renames it.
template <class Method>
void register_one_step() {
  parallel::check(TSRegister(Method::kType, [](TS created) {
    return parallel::guarded([&] {
      PetscErrorCode (*const take_step)(
          TS, PetscReal, PetscReal, Vec) = [](TS ts, PetscReal time, PetscReal step, Vec state) {
        return parallel::guarded([&] {
          Method* self = nullptr;
          parallel::check(TSGetApplicationContext(ts, static_cast<void*>(&self)));
          self->advance(time, time + step, parallel::WriteEntries(state).span());
        });
      };
      parallel::check(TSSetType(created, TSSSP));
      parallel::check(PetscFunctionListAdd(&TSSSPList, Method::kType, take_step));
      parallel::check(TSSSPSetType(created, Method::kType));
      parallel::check(
          PetscObjectChangeTypeName(reinterpret_cast<PetscObject>(created), Method::kType));
    });
  }));
}

}  // namespace gyrowave::evolve
