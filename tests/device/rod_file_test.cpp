#include <gtest/gtest.h>

#include "gyrowave/device/rod_file.hpp"
#include "gyrowave/io/text.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::device {
namespace {

/// With a lattice constant of 20 mm.
std::vector<RodRow> rows_in(const std::string& bytes, Reporter& reporter = fixtures::silent()) {
  return read_rod_file(io::decode_text(bytes).text, "rods.csv", 20, reporter);
}

TEST(DeviceRodFile, TheSameRodsAreReadFromEveryUsualForm) {
  std::string wide = "\xFF\xFE";
  for (const char c : std::string("x\ty\tr\r\n-1.5\t2\t0.11\r\n0.25\t0\t0.2\r\n"))
    wide += {c, '\0'};
  for (const std::string& text : std::vector<std::string>{
           "x,y,radius\n-1.5,2,0.11\n0.25,0,0.2\n",
           "-1.5,2,0.11\n0.25,0,0.2",
           "  -1.5   2\t 0.11\n\n +.25 0. 2D-1  # the second\n",
           "-1,5 2 0,11\r0,25 0 0,2\r",
           "\t-1,5\t2\t0,11\n\t0,25\t0\t0,2\n",
           "\xEF\xBB\xBFX;Y;R;;\r\n-1,5;2;0,11;;\r\n;;;;\r\n0,25;0;0,2;;\r\n\x1A",
           "sep=;\nx;y;r\n-1,500;2;0,11\n0,25;0;0,2\n",
           "\"x\",\"y\",\"r\"\n\"-1,5\",\"2\",\"0,11\"\n\"0,25\", \"0\", \"0,2\"\n",
           "x, y, r\n−1.5,\u00A02, 0.11\n０.２５, 0, 0.2\n",
           "x\t\ty\tr\n-1.5\t\t2\t0.11\n0.25\t\t0\t0.2\n",
           "x\ty\tr\n-1.5\t\t2\t0.11\n0.25\t0\t0.2\n",
           "# x y r\n-1.5e+00,2.0e+00,1.1e-01\n2.5e-01,0,2e-01\n",
           "% Model: rods\n% R  Y  X\n0.11 2 -1.5\n0.2 0 0.25\n",
           "# the x and y of each rod, and its radius\n-1.5 2 0.11\n0.25 0 0.2\n",
           "Run 3 of 5,,\n,,\nx,y,r\n-1.5,2,0.11\n// a gap\n0.25,0,0.2\n",
           ",Radius ,centre_y,Centre X,Remarks\n0,0.11,2,-1.5,\"a \"\"b\"\", c\"\n1,0.2,0,0.25,\n",
           "\"x\n(a)\",y,r,note\n-1.5,2,0.11,\"two\r\nlines\"\n0.25,0,0.2,5\" long\n",
           "Rod #,x/a,y/a,d/a\n1,-1.5,2,0.22\n2,0.25,0,0.4\n",
           "x (mm) y [cm] r_mm\n-30 4 2.2\n5 0 4\n",
           "x in mm;y, mm;Diameter (\xB5m)\n-30;40;4400\n5;0;8000\n",
           "x,y,r\nmm,(mm),[mm]\n-30,40,2.2\n5,0,4\n",
           "```csv\nx,y,r\n-1.5,2,0.11\n0.25,0,0.2\n```\n",
           wide}) {
    SCOPED_TRACE(text);
    fixtures::Warnings warnings;
    std::vector<RodRow> rows;
    EXPECT_EQ(fixtures::error_of([&] { rows = rows_in(text, warnings); }), "");
    std::vector<Complex> numbers;
    for (const RodRow& row : rows)
      numbers.insert(numbers.end(), {row.x.value(), row.y.value(), row.radius.value_or(-1)});
    EXPECT_LT(fixtures::distance(numbers, std::vector<Complex>{-1.5, 2, 0.11, 0.25, 0, 0.2}),
              1e-14);
    EXPECT_EQ(warnings.text, "");
  }
}

TEST(DeviceRodFile, EveryKeyOfARodMayBeAColumn) {
  fixtures::Warnings warnings;
  const std::vector<RodRow> rows = rows_in(
      "x,y,Shape,rx,ry,Angle (rad),ε,μ,κ,tan δ,bias_oe,4πMs (mT),ΔH [kOe],raduis\n"
      "1,2,Ellipse,0.2,0.1,1,15,14,12.4,1e-3,-1600,181,0.03,5\n\n"
      "3,4,,,,,,,,,,,,\n",
      warnings);
  ASSERT_EQ(rows.size(), 2);
  const RodRow& row = rows[0];
  EXPECT_EQ(row.profile, "Ellipse");
  EXPECT_EQ((std::vector{row.radius_1, row.radius_2, row.angle, row.epsilon, row.mu, row.kappa,
                         row.loss_tangent, row.bias_oe, row.saturation_gauss, row.linewidth_oe}),
            (std::vector<std::optional<double>>{0.2, 0.1, 180 / kPi, 15, 14, 12.4, 1e-3, -1600,
                                                1810, 30}));
  EXPECT_EQ(rows[1].line, 4);
  EXPECT_FALSE(rows[1].epsilon || row.radius);
  EXPECT_EQ(warnings.text, "rods.csv: the column \"raduis\" is not known, and is ignored\n");
}

TEST(DeviceRodFile, WhatIsWrongOrAmbiguousIsRefusedWithItsLine) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"", ": it lists no rods"},
           {"# rods\nx,y\n", ": it lists no rods"},
           {"PK\3\4", ": it is not a text file"},
           {"x,y\n0,5,1,5\n", ", line 2: this row has 4 cells, but the header has 2; decimal"},
           {"0,5,1,5\n", ", line 1: its commas may be separators or decimal ones"},
           {"x,y,r\n1,2,0.1\n\n3,4\n", ", line 4: this row has 2 cells"},
           {"x y r\n1 0.1\n", ", line 2: this row has 2 cells"},
           {"1.5,2\n1.5,2,0.1\n", ", line 2: this row has 3 cells, but the first row has 2"},
           {",1.5,2\n1,1.5,2\n", ", line 2: this row starts in an earlier column"},
           {"x;y;bias\n1;2;1,600\n", ", line 2: 1,600 is ambiguous"},
           {"x;y;bias\n0,5;2;1.600\n", ", line 2: 1.600 is ambiguous"},
           {"x;y\n1.234,5;2\n", ", line 2: \"1.234,5\" in the column \"x\" is not a number; write"},
           {"x, y, r\n1, 2, #DIV/0!\n", ", line 2: \"#DIV/0!\" in the column \"r\""},
           {"x,y\n1,2\n#N/A,2\n", ", line 3: \"#N/A\""},
           {"x,y,note\n1,2,\"a\nb\"\n1,z,c\n", ", line 4: \"z\""},
           {"x,y\n1,nan\n", ", line 2: \"nan\""},
           {"x,y\n1,\n", ", line 2: its y is empty"},
           {"x,y\n1,2\nx,y\n3,4\n", ", line 3: \"x\""},
           {"x,y\n1,2\n1,\"2\n", ", line 3: a quote is not closed"},
           {"id,x,y\n1,1,2\nTotal,1,2\n", ", line 3: a row of totals"},
           {"u,v\n1,2\n", ", line 1: \"u\" is not a number, and no header"},
           {"1\n2\n", ", line 1: a row needs at least two numbers"},
           {"1 2 3 4 5 6 7\n", ", line 1: a file with more than six columns"},
           {"x,y,r,d\n1,2,3,4\n", ", line 1: the columns \"r\" and \"d\""},
           {"x (px),y (px)\n1,2\n", ", line 1: the unit of \"x (px)\" is not known"},
           {"x (mm),y (mm),r\n1,2,3\n", ", line 1: \"r\" may be in mm"}}) {
    const std::string& bytes = text;
    const std::string refusal = fixtures::error_of([&] { rows_in(bytes); });
    EXPECT_TRUE(refusal.starts_with("rods.csv" + message)) << text << refusal;
  }
  EXPECT_EQ(fixtures::error_of(
                [] { read_rod_file("x_mm,y_mm\n1,2", "rods.csv", {}, fixtures::silent()); }),
            "rods.csv, line 1: \"x_mm\" is in mm, so the case needs crystal.lattice_constant_mm");
}

}  // namespace
}  // namespace gyrowave::device
