#include "gyrowave/app/report/touchstone.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <span>

namespace gyrowave::app {
namespace {

/// The indices of the distinct frequencies, from the lowest to the highest.
std::vector<std::size_t> ascending_distinct(const std::vector<double>& frequencies) {
  constexpr double kSame = 1e-13;  // relative; any others differ in the 15 digits that are written
  std::vector<std::size_t> order(frequencies.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return frequencies[i]; });
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::abs(frequencies[j] - frequencies[i]) <= kSame * frequencies[i];
  };
  order.erase(std::unique(order.begin(), order.end(), same), order.end());
  return order;
}

/// A matrix is written row by row. Each row starts a line, and a line has at most four entries. Two
/// ports are the exception: they take one line, column by column.
std::string touchstone_matrix(std::span<const Complex> entries, std::size_t ports) {
  constexpr std::size_t kEntriesInLine = 4;
  std::string text;
  for (std::size_t i = 0; i < ports; ++i) {
    for (std::size_t j = 0; j < ports; ++j) {
      if (ports > 2 && j % kEntriesInLine == 0 && i + j > 0) text += '\n';
      const Complex s = entries[ports == 2 ? j * ports + i : i * ports + j];
      text += fmt::format(" {} {}", s.real(), s.imag());
    }
  }
  return text + '\n';
}

}  // namespace

std::string touchstone_name(const std::string& stem, const Network& network) {
  return fmt::format("{}.s{}p", stem, network.ports.size());
}

std::string touchstone_text(const Network& network, double ghz_per_unit) {
  const bool in_ghz = ghz_per_unit > 0;
  const std::size_t ports = network.ports.size();
  std::string text =
      "! Scattering between thin wire antennas, from gyrowave. Fields go as exp(+i omega t).\n"
      "! Each antenna is tuned to resonance, and matched to its radiation resistance in vacuum.\n"
      "! The 50 ohms below stand for that resistance.\n";
  if (!in_ghz)
    text +=
        "! The frequencies are omega a / (2 pi c), not Hz: the case has no lattice_constant_mm.\n";
  for (std::size_t i = 0; i < ports; ++i)
    text += fmt::format("! Port[{}] = {}\n", i + 1, network.ports[i]);
  text += fmt::format("# {} S RI R 50\n", in_ghz ? "GHz" : "Hz");
  for (const std::size_t i : ascending_distinct(network.frequencies)) {
    text += fmt::format("{:.15g}", network.frequencies[i] * (in_ghz ? ghz_per_unit : 1));
    text += touchstone_matrix(
        std::span(network.scattering).subspan(i * ports * ports, ports * ports), ports);
  }
  return text;
}

}  // namespace gyrowave::app
