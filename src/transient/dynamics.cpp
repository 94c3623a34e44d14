#include "gyrowave/transient/dynamics.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/integrators/one_step.hpp"

namespace gyrowave::transient {

using parallel::check;

DeviceDynamics::DeviceDynamics(const parallel::Communicator& comm, const Setup& setup, Index degree,
                               const Carrier* carrier)
    : setup_(setup),
      carrier_(carrier),
      device_(comm, setup, degree),
      step_(setup.window, conserves_energy(setup) && !has_growing_modes(setup.device)),
      stepper_(device_, step_, setup.settings.sources),
      gauges_(std::make_shared<const Gauges>(device_, evolve::schedule_of(setup.settings))),
      recorder_(comm, evolve::schedule_of(setup.settings), gauges_) {
  check(VecCreateMPI(comm.raw(), parallel::petsc_size(2 * device_.state_layout().half_size()),
                     PETSC_DETERMINE, state_.out()));
  check(VecDuplicate(state_, after_step_.out()));
  evolve::register_one_step<PadeStepper>();
  check(TSCreate(comm.raw(), ts_.out()));
  check(TSSetType(ts_, PadeStepper::kType));
  check(TSSetApplicationContext(ts_, &stepper_));
  check(TSSetSolution(ts_, after_step_));
  // TS insists on a right side, which this implicit method never asks for.
  check(TSSetRHSFunction(
      ts_, nullptr, [](TS, PetscReal, Vec, Vec, void*) -> PetscErrorCode { return PETSC_ERR_SUP; },
      nullptr));
  check(TSSetMaxTime(ts_, std::numeric_limits<double>::max() / 2));  // the time loop ends the run
  check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER));
}

void DeviceDynamics::set_initial_state() {
  check(VecZeroEntries(state_));
  if (carrier_ == nullptr) return;
  const Blocks packet = device_.wave([&](const Vec2& r) { return carrier_->field_at(r); },
                                     carrier_->mode().frequency);
  device_.pack(packet, parallel::WriteEntries(state_).span());
}

void DeviceDynamics::start(double time, double /*seconds_left*/) {
  time_ = time;
  has_stepped_ = false;
}

Index DeviceDynamics::step_at(double time) const {
  constexpr double kRounding = 1e-7;  // so that the end of a step is the start of the next
  return std::lround(std::floor(time / step_.length() + kRounding));
}

void DeviceDynamics::take_step() {
  if (std::exchange(has_stepped_, true)) return;
  check(VecCopy(state_, after_step_));
  check(TSSetTime(ts_, static_cast<double>(step_at(time_)) * step_.length()));
  check(TSSetTimeStep(ts_, step_.length()));
  check(TSStep(ts_));
  ++steps_;
  gauged_.resize(0, 0);
  for (const Blocks& state : stepper_.states()) append_columns(gauged_, gauges_->read(state));
}

double DeviceDynamics::advance(double mark, evolve::Recorder& recorder) {
  take_step();
  const Index number = step_at(time_);
  const double start = static_cast<double>(number) * step_.length();
  time_ = std::min(mark, static_cast<double>(number + 1) * step_.length());
  recorder.sample(time_, [&](const RealVector& times, bool rates) {
    Matrix weights(PadeStep::kStages + 1, times.size());
    for (Index i = 0; i < times.size(); ++i)
      weights.col(i) = step_.weights_at(times[i] - start, rates);
    return Matrix(gauged_ * weights);
  });
  if (step_at(time_) > number) {
    check(VecCopy(after_step_, state_));
    has_stepped_ = false;
  }
  return time_;
}

Blocks DeviceDynamics::present_state() {
  const double offset = time_ - static_cast<double>(step_at(time_)) * step_.length();
  if (offset <= 0) return device_.unpacked(parallel::ReadEntries(state_).span());
  take_step();
  const Vector weights = step_.weights_at(offset, false);
  Blocks sum = stepper_.states().front();
  for (std::size_t family = 0; family < sum.size(); ++family) {
    sum[family] *= weights[0];
    for (Index j = 1; j < weights.size(); ++j)
      sum[family] += weights[j] * stepper_.states()[j][family];
  }
  return sum;
}

evolve::Snapshot DeviceDynamics::totals(const Blocks& present) {
  evolve::Snapshot found = device_.totals(present);
  found.time = time_;
  if (!has_stepped_) return found;
  // The interpolated state is good only to about 1e-4. If the energy changes less than that over
  // the step, its values at the step's ends give it more exactly.
  constexpr double kSteady = 1e-5;
  const double before = device_.totals(stepper_.states().front()).energy;
  const double after = device_.totals(stepper_.states().back()).energy;
  if (std::abs(after - before) < kSteady * before)
    found.energy =
        std::lerp(before, after, time_ / step_.length() - static_cast<double>(step_at(time_)));
  return found;
}

evolve::Snapshot DeviceDynamics::write_snapshot(io::File& file, double /*time*/) {
  const Blocks present = present_state();
  device_.write_fields(file, present);
  evolve::Snapshot found = totals(present);
  evolve::write_totals(file, {found});
  return found;
}

evolve::Spectrum DeviceDynamics::final_spectrum(double duration,
                                                const std::function<void()>& between) {
  if (duration == 0) return recorder_.spectrum();
  const Interval times{time_, time_ + duration};
  evolve::Recorder tail(device_.comm(), evolve::schedule_of(setup_.settings), gauges_);
  tail.resume(times.low, tail.integrals());
  tail.fade_out(times);
  while (advance(times.high, tail) < times.high) between();
  return recorder_.spectrum(tail.integrals());
}

}  // namespace gyrowave::transient
