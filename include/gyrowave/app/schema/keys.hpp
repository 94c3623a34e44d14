// The one table of input keys. Parsing, defaults, checks and the reference page come from it.
#pragma once

#include "gyrowave/app/schema/rules.hpp"

namespace gyrowave::app {

struct Required {};
/// A key that may be left out and has no fixed default; the text says what happens then.
struct Otherwise {
  std::string text;
};

struct Key {
  Key(std::string key_name, Rule key_rule, Json default_value, std::string key_help);
  Key(std::string key_name, Rule key_rule, Required /*tag*/, std::string key_help);
  Key(std::string key_name, Rule key_rule, Otherwise otherwise, std::string key_help);

  std::string name;
  Rule rule;
  Json fallback;  ///< null if there is none
  bool required = false;
  std::string when_absent;
  std::string help;
  /// The items of a list are rarely larger than this, so [2,36] is more likely meant as [2.36].
  double usual = std::numeric_limits<double>::infinity();

  Key usually_within(double bound) && {
    usual = bound;
    return std::move(*this);
  }
};

struct Table {
  std::string path;  ///< such as "evolve.source"
  bool repeated = false;
  std::string help;
  std::vector<Key> keys;
};

/// Every table, each after the one that holds it.
const std::vector<Table>& tables();
/// The table with this path, or null.
const Table* find_table(const std::string& path);

/// The names of the tables directly within a table.
std::vector<std::string> subtables(const std::string& path);

}  // namespace gyrowave::app
