// The columns that a file of rods may have: their usual headings, and their units.
#pragma once

#include <optional>
#include <string>

namespace gyrowave::device {

/// One row of the file. A member is empty if there is no such column, or its cell is empty. The
/// units are those of a rod's keys in a case file, so lengths are in lattice constants.
struct RodRow {
  using Member = std::optional<double> RodRow::*;

  std::size_t line = 0;  ///< in the file, counted from 1
  std::string profile = {};
  std::optional<double> x = {};
  std::optional<double> y = {};
  std::optional<double> radius = {};
  std::optional<double> radius_1 = {};  ///< an ellipse's two radii
  std::optional<double> radius_2 = {};
  std::optional<double> angle = {};
  std::optional<double> epsilon = {};
  std::optional<double> mu = {};
  std::optional<double> kappa = {};
  std::optional<double> gyration = {};
  std::optional<double> loss_tangent = {};
  std::optional<double> bias_oe = {};
  std::optional<double> saturation_gauss = {};
  std::optional<double> linewidth_oe = {};
};

/// What a column holds, as its heading says.
struct RodColumn {
  enum class Kind {
    kUnknown,
    kLabel,  ///< a rod's name or number, or the like, which is of no use here
    kProfile,
    kLength,
    kAngle,
    kMagneticField,
    kPureNumber,
  };

  std::string heading;
  Kind kind = Kind::kUnknown;
  RodRow::Member member = nullptr;  ///< for a column of numbers
  double factor = 1;      ///< from the number in the file to the member: ½ for a diameter
  std::string unit = {};  ///< as `plain_word` gives it; empty if the heading has none

  bool is_used() const { return kind != Kind::kUnknown && kind != Kind::kLabel; }
};

/// The text in lower case, without spaces, brackets and punctuation.
std::string plain_word(const std::string& text);

/// Recognises headings such as X, x (mm), x_mm, r/a, Diameter [µm], eps and 4πMs (G).
RodColumn rod_column(const std::string& heading);

/// The size of a unit of this kind, if it is known. Lengths come in mm, except that the unit "a"
/// and no unit give 1; angles come in degrees, and magnetic fields in oersted or gauss.
std::optional<double> unit_size(RodColumn::Kind kind, const std::string& unit);

}  // namespace gyrowave::device
