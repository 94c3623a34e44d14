#include "gyrowave/device/rod_columns.hpp"

#include <map>
#include <numbers>
#include <vector>

#include "gyrowave/core/text.hpp"

namespace gyrowave::device {
namespace {

/// The column that has this name, which must come from plain_word.
RodColumn column_called(const std::string& name) {
  using enum RodColumn::Kind;
  // Here the heading lists all the names of a column, each between spaces. Unicode has both a
  // letter mu and a micro sign, and two forms of epsilon.
  static const std::vector<RodColumn> known{
      {" x x0 xc cx xpos posx xposition positionx xcentre xcenter centrex centerx xcoord "
       "xcoordinate ",
       kLength, &RodRow::x},
      {" y y0 yc cy ypos posy yposition positiony ycentre ycenter centrey centery ycoord "
       "ycoordinate ",
       kLength, &RodRow::y},
      {" radius r r0 rodradius ", kLength, &RodRow::radius},
      {" diameter d dia diam roddiameter ", kLength, &RodRow::radius, 0.5},
      {" radius1 r1 rx radiusx semimajor semimajoraxis ", kLength, &RodRow::radius_1},
      {" radius2 r2 ry radiusy semiminor semiminoraxis ", kLength, &RodRow::radius_2},
      {" angle rotation orientation theta θ ", kAngle, &RodRow::angle},
      {" epsilon eps epsr epsilonr er ε εr ϵ ϵr permittivity relativepermittivity "
       "dielectricconstant ",
       kPureNumber, &RodRow::epsilon},
      {" mu mur \u03BC \u03BCr \u00B5 \u00B5r permeability relativepermeability ", kPureNumber,
       &RodRow::mu},
      {" kappa κ ", kPureNumber, &RodRow::kappa},
      {" gyration ", kPureNumber, &RodRow::gyration},
      {" losstangent tandelta tand tanδ ", kPureNumber, &RodRow::loss_tangent},
      {" bias biasfield h0 ", kMagneticField, &RodRow::bias_oe},
      {" saturation saturationmagnetisation saturationmagnetization 4pims 4πms ", kMagneticField,
       &RodRow::saturation_gauss},
      {" linewidth deltah Δh ", kMagneticField, &RodRow::linewidth_oe},
      {" profile shape ", kProfile},
      {" id no nr number i rod name label z unnamed0 ", kLabel}};
  for (const RodColumn& column : known) {
    if (column.heading.find(" " + name + " ") != std::string::npos) return column;
  }
  return {"", name.empty() ? kLabel : kUnknown};
}

/// The column whose name ends at `cut`, and whose unit follows. Either may have the word "in" next
/// to the cut, as in x in mm.
RodColumn column_with_unit(const std::string& heading, std::size_t cut) {
  const std::string name = plain_word(heading.substr(0, cut));
  const std::string unit = plain_word(heading.substr(cut));
  RodColumn column = column_called(name);
  if (!column.is_used() && name.ends_with("in"))
    column = column_called(name.substr(0, name.size() - 2));
  column.unit = unit.size() > 2 && unit.starts_with("in") ? unit.substr(2) : unit;
  return column;
}

}  // namespace

std::string plain_word(const std::string& text) {
  std::string word = lower_case(text);
  std::erase_if(word, [](char c) {
    return std::string_view(" \t_-.,:/()[]'#").find(c) != std::string_view::npos;
  });
  return word;
}

RodColumn rod_column(const std::string& heading) {
  RodColumn column = column_called(plain_word(heading));
  // What follows a bracket or a slash is surely a unit. A last word is one only if it is known as
  // such, since a heading such as x_error names something else.
  const std::size_t bracket = heading.find_first_of("([/");
  const std::size_t last_word = heading.find_last_of(" _-,.");
  if (column.kind == RodColumn::Kind::kUnknown && bracket != std::string::npos) {
    column = column_with_unit(heading, bracket);
  } else if (column.kind == RodColumn::Kind::kUnknown && last_word != std::string::npos) {
    const RodColumn guess = column_with_unit(heading, last_word);
    if (unit_size(guess.kind, guess.unit)) column = guess;
  }
  column.heading = heading;
  return column;
}

std::optional<double> unit_size(RodColumn::Kind kind, const std::string& unit) {
  using enum RodColumn::Kind;
  constexpr double kRadian = 180 / std::numbers::pi;
  // A field in tesla is μ₀H or μ₀Ms.
  static const std::map<RodColumn::Kind, std::map<std::string, double>> sizes{
      {kLength,
       {{"a", 1},
        {"m", 1e3},
        {"cm", 10},
        {"mm", 1},
        {"um", 1e-3},
        {"\u00B5m", 1e-3},
        {"\u03BCm", 1e-3},
        {"nm", 1e-6}}},
      {kAngle, {{"deg", 1}, {"degrees", 1}, {"°", 1}, {"rad", kRadian}, {"radians", kRadian}}},
      {kMagneticField,
       {{"oe", 1},
        {"oersted", 1},
        {"g", 1},
        {"gauss", 1},
        {"koe", 1e3},
        {"kg", 1e3},
        {"mt", 10},
        {"t", 1e4}}},
      {kPureNumber, {{"1", 1}}}};
  if (unit.empty()) return 1;
  if (!sizes.contains(kind) || !sizes.at(kind).contains(unit)) return std::nullopt;
  return sizes.at(kind).at(unit);
}

}  // namespace gyrowave::device
