#include "gyrowave/device/rod_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"
#include "gyrowave/device/csv.hpp"

namespace gyrowave::device {
namespace {

using CsvCells = std::vector<std::string>;

/// The number of cells up to the last one that is not empty.
std::size_t filled_length(const CsvCells& cells) {
  std::size_t length = cells.size();
  while (length > 0 && cells[length - 1].empty()) --length;
  return length;
}

bool holds_number(const std::string& cell) { return csv_number(cell).has_value(); }

/// A line that names the columns x and y.
struct RodHeader {
  std::size_t line = 0;
  char separator = ',';
  std::vector<RodColumn> columns;
};

std::optional<RodHeader> as_header(const CsvLine& line) {
  for (const char separator : {';', '\t', ',', '|', ' '}) {
    const CsvCells cells = csv_cells(line.text, separator).value_or(CsvCells());
    RodHeader header{line.number, separator, {}};
    for (const std::string& cell : std::span(cells).first(filled_length(cells)))
      header.columns.push_back(rod_column(cell));
    const auto has = [&](RodRow::Member member) {
      return std::ranges::count(header.columns, member, &RodColumn::member) > 0;
    };
    if (has(&RodRow::x) && has(&RodRow::y)) return header;
  }
  return std::nullopt;
}

/// Finds the header and the separator, and then reads the rows.
class RodFileReader {
 public:
  RodFileReader(const std::string& text, std::string name, std::optional<double> millimetres)
      : name_(std::move(name)), lattice_constant_mm_(millimetres) {
    if (text.starts_with("PK\3\4") || text.find('\0') != std::string::npos)
      throw InputError(name_, "it is not a text file; save a spreadsheet as CSV");
    for (CsvLine& line : csv_lines(text)) {
      if (line.is_comment) {
        if (rows_.empty()) comments_.push_back(std::move(line));
      } else if (rows_.empty() && line.text.size() > 4 &&
                 lower_case(line.text.substr(0, 4)) == "sep=") {
        separator_ = line.text[4];  // Excel's way to declare it
      } else {
        rows_.push_back(std::move(line));
      }
    }
  }

  std::vector<RodRow> read(Reporter& reporter) {
    std::optional<RodHeader> header = take_header_row();
    require_rows();
    if (separator_ == 0) separator_ = choose_separator(header);
    if (!header) header = header_in_comments();
    has_header_ = header.has_value();
    columns_ = header ? header->columns : columns_by_position();
    if (header) {
      refuse_repeated_columns(header->line);
      convert_units(take_units_row().value_or(header->line));
      require_rows();
    }
    std::vector<RodRow> rods;
    rods.reserve(rows_.size());
    for (const CsvLine& row : rows_) rods.push_back(read_row(row));
    refuse_doubtful_marks();
    warn_of_unknown_columns(reporter);
    return rods;
  }

 private:
  /// The numbers that have one kind of mark, a point or a comma.
  struct MarkUse {
    bool decimal = false;           // whether it is surely the decimal mark in some number
    std::size_t doubtful_line = 0;  // of the first in which it may separate thousands
    std::string doubtful;
  };

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}", name_, line), cause);
  }

  void require_rows() const {
    if (rows_.empty()) throw InputError(name_, "it lists no rods");
  }

  CsvCells cells_of(const CsvLine& row) const {
    std::optional<CsvCells> cells = csv_cells(row.text, separator_);
    if (!cells) fail(row.number, "a quote is not closed");
    return std::move(*cells);
  }

  /// Removes the header from the rows, with any titles above it. It is the last line above the
  /// numbers that names x and y.
  std::optional<RodHeader> take_header_row() {
    constexpr std::size_t kMostTitles = 100;  // a safe margin, which bounds the search
    std::optional<RodHeader> header;
    for (const CsvLine& row : std::span(rows_).first(std::min(rows_.size(), kMostTitles))) {
      const CsvCells cells = csv_cells(row.text, likely_separator(row.text)).value_or(CsvCells());
      const auto numbers = std::ranges::count_if(cells, holds_number);
      const auto words = std::ssize(cells) - numbers - std::ranges::count(cells, "");
      // A title such as "Run 3 of 5" has numbers too.
      if (numbers >= 2 && (header || numbers > words)) break;
      if (std::optional<RodHeader> found = as_header(row)) header = std::move(found);
    }
    if (header)
      std::erase_if(rows_, [&](const CsvLine& row) { return row.number <= header->line; });
    return header;
  }

  /// That of the header, unless the rows do not have it.
  char choose_separator(const std::optional<RodHeader>& header) const {
    const std::string& row = rows_.front().text;
    const bool shared = header && csv_cells(row, header->separator).value_or(CsvCells()).size() > 1;
    return shared ? header->separator : likely_separator(row);
  }

  /// NumPy and COMSOL write the header as a comment. A comment that merely mentions x and y has
  /// other words, and seldom as many as there are columns.
  std::optional<RodHeader> header_in_comments() const {
    const CsvCells first = cells_of(rows_.front());
    std::optional<RodHeader> header;
    for (const CsvLine& comment : comments_) {
      std::optional<RodHeader> found = as_header(comment);
      if (!found) continue;
      const std::vector<RodColumn>& columns = found->columns;
      const bool fits = filled_length(first) <= columns.size() && columns.size() <= first.size();
      if (fits || std::ranges::count(columns, RodColumn::Kind::kUnknown, &RodColumn::kind) == 0)
        header = std::move(found);
    }
    return header;
  }

  std::vector<RodColumn> columns_by_position() const {
    constexpr std::array kOrder{"x", "y", "radius", "epsilon", "mu", "kappa"};
    const CsvLine& row = rows_.front();
    const CsvCells cells = cells_of(row);
    std::vector<RodColumn> columns;
    std::size_t used = 0;
    for (const std::string& cell : std::span(cells).first(filled_length(cells))) {
      if (!cell.empty() && !holds_number(cell))
        fail(row.number,
             fmt::format("\"{:.40}\" is not a number, and no header names the columns x and y",
                         cell));
      if (used == kOrder.size())
        fail(row.number, "a file with more than six columns needs a header that names them");
      // Empty columns to the left of the table stay empty.
      columns.push_back(rod_column(used == 0 && cell.empty() ? "" : kOrder[used++]));
    }
    if (used < 2) fail(row.number, "a row needs at least two numbers, x and y");
    const auto has_fraction = [](const CsvLine& line) {
      return line.text.find_first_of(".\"eEdD") != std::string::npos;
    };
    if (separator_ == ',' && used > 2 && std::ranges::none_of(rows_, has_fraction))
      fail(row.number,
           "its commas may be separators or decimal ones; add a header, such as x,y,radius, or "
           "separate the columns by semicolons");
    return columns;
  }

  void refuse_repeated_columns(std::size_t line) const {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      for (std::size_t j = 0; columns_[i].is_used() && j < i; ++j) {
        if (columns_[j].kind == columns_[i].kind && columns_[j].member == columns_[i].member)
          fail(line, fmt::format("the columns \"{}\" and \"{}\" give the same thing",
                                 columns_[j].heading, columns_[i].heading));
      }
    }
  }

  /// If the first row has the columns' units, this takes them from it, and returns its line.
  std::optional<std::size_t> take_units_row() {
    const CsvCells cells = cells_of(rows_.front());
    std::vector<RodColumn> with_units = columns_;
    for (std::size_t i = 0; i < std::min(cells.size(), columns_.size()); ++i) {
      RodColumn& column = with_units[i];
      const std::string unit = plain_word(cells[i]);
      if (column.member == nullptr || unit.empty()) continue;
      const bool is_number = holds_number(cells[i]) && column.kind != RodColumn::Kind::kPureNumber;
      if (is_number || !unit_size(column.kind, unit) ||
          (!column.unit.empty() && column.unit != unit))
        return std::nullopt;
      column.unit = unit;
    }
    const auto has_unit = [](const RodColumn& column) { return !column.unit.empty(); };
    if (std::ranges::none_of(with_units, has_unit)) return std::nullopt;
    const std::size_t line = rows_.front().number;
    columns_ = std::move(with_units);
    rows_.erase(rows_.begin());
    return line;
  }

  /// Puts each column's unit into its factor.
  void convert_units(std::size_t line) {
    const RodColumn* in_metres = nullptr;
    const RodColumn* without_unit = nullptr;
    for (RodColumn& column : columns_) {
      if (column.member == nullptr) continue;
      const std::optional<double> size = unit_size(column.kind, column.unit);
      if (!size)
        fail(line,
             fmt::format("the unit of \"{}\" is not known; lengths may be in a, m, cm, mm, µm "
                         "or nm, angles in deg or rad, and fields in Oe, G, kOe, kG, mT or T",
                         column.heading));
      column.factor *= *size;
      if (column.kind != RodColumn::Kind::kLength || column.unit == "a") continue;
      (column.unit.empty() ? without_unit : in_metres) = &column;
      if (column.unit.empty()) continue;
      if (!lattice_constant_mm_)
        fail(line, fmt::format("\"{}\" is in {}, so the case needs crystal.lattice_constant_mm",
                               column.heading, column.unit));
      column.factor /= *lattice_constant_mm_;
    }
    if (in_metres != nullptr && without_unit != nullptr)
      fail(line, fmt::format("\"{0}\" may be in {1}, as \"{2}\" is, or in lattice constants; write "
                             "\"{0} ({1})\" or \"{0} (a)\"",
                             without_unit->heading, in_metres->unit, in_metres->heading));
  }

  /// Refuses a row whose cells may have slipped into other columns.
  void check_length(const CsvLine& row, const CsvCells& cells) const {
    std::size_t needed = columns_.size();
    // Between blanks, there is no telling which cell is missing.
    while (separator_ != ' ' && !columns_[needed - 1].is_used()) --needed;
    const bool too_long = filled_length(cells) > columns_.size();
    if (!too_long && cells.size() >= needed) return;
    fail(row.number,
         fmt::format("this row has {} cells, but the {} has {}{}",
                     too_long ? filled_length(cells) : cells.size(),
                     has_header_ ? "header" : "first row", columns_.size(),
                     too_long && separator_ == ','
                         ? "; decimal commas need semicolons or tabs between the columns"
                         : ""));
  }

  double read_number(const std::string& cell, const RodColumn& column, std::size_t line) {
    const std::optional<double> number = csv_number(cell);
    if (!number) {
      const bool grouped = cell.find_first_not_of("0123456789.,' ", 1) == std::string::npos;
      fail(line,
           fmt::format("\"{:.40}\" in the column \"{}\" is not a number{}", cell, column.heading,
                       grouped && cell.size() > 4 ? "; write it with no mark for thousands" : ""));
    }
    if (const std::size_t mark = cell.find_first_of(".,"); mark != std::string::npos) {
      MarkUse& use = cell[mark] == ',' ? commas_ : points_;
      if (!may_group_thousands(cell)) {
        use.decimal = true;
      } else if (use.doubtful.empty()) {
        use.doubtful_line = line;
        use.doubtful = cell;
      }
    }
    return *number * column.factor;
  }

  RodRow read_row(const CsvLine& row) {
    CsvCells cells = cells_of(row);
    // People line up columns with several tabs.
    if (separator_ == '\t' && filled_length(cells) > columns_.size()) std::erase(cells, "");
    check_length(row, cells);
    if (lower_case(cells[0]).starts_with("total"))
      fail(row.number, "a row of totals is not a rod; remove it");
    RodRow rod{row.number};
    for (std::size_t i = 0; i < std::min(cells.size(), columns_.size()); ++i) {
      const RodColumn& column = columns_[i];
      if (cells[i].empty()) continue;
      if (column.member != nullptr) {
        rod.*column.member = read_number(cells[i], column, row.number);
      } else if (column.kind == RodColumn::Kind::kProfile) {
        rod.profile = cells[i];
      } else if (!has_header_) {
        fail(row.number, "this row starts in an earlier column than the first row");
      }
    }
    if (!rod.x || !rod.y) fail(row.number, fmt::format("its {} is empty", rod.x ? "y" : "x"));
    return rod;
  }

  /// 1.600 is taken as a decimal number unless the file has decimal commas. 1,600 is taken so only
  /// if the file has decimal commas elsewhere, and no decimal points.
  void refuse_doubtful_marks() const {
    const MarkUse* use = nullptr;
    if (!points_.doubtful.empty() && commas_.decimal) use = &points_;
    if (!commas_.doubtful.empty() && (!commas_.decimal || points_.decimal)) use = &commas_;
    if (use == nullptr) return;
    fail(use->doubtful_line,
         fmt::format("{} is ambiguous; write it with no mark for thousands, or with one more zero "
                     "after its decimals",
                     use->doubtful));
  }

  void warn_of_unknown_columns(Reporter& reporter) const {
    const CsvCells first = cells_of(rows_.front());
    for (std::size_t i = 0; i < std::min(first.size(), columns_.size()); ++i) {
      if (columns_[i].kind == RodColumn::Kind::kUnknown && holds_number(first[i]))
        reporter.warn(fmt::format("{}: the column \"{}\" is not known, and is ignored", name_,
                                  columns_[i].heading));
    }
  }

  std::string name_;
  std::optional<double> lattice_constant_mm_;
  std::vector<CsvLine> comments_;  // those above the first row
  std::vector<CsvLine> rows_;
  char separator_ = 0;  // 0 until it is known
  bool has_header_ = false;
  std::vector<RodColumn> columns_;
  MarkUse points_;
  MarkUse commas_;
};

}  // namespace

std::vector<RodRow> read_rod_file(const std::string& text, const std::string& name,
                                  std::optional<double> lattice_constant_mm, Reporter& reporter) {
  return RodFileReader(text, name, lattice_constant_mm).read(reporter);
}

}  // namespace gyrowave::device
