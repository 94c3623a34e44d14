// The description of every input key. Parsing, defaults, checks and the reference page all come
// from it. The keys themselves are listed in src/app/schema/*_keys.cpp.
#pragma once

#include "gyrowave/app/schema/rules.hpp"

namespace gyrowave::app {

/// Marks a key that must be given.
struct Required {};
/// Marks a key that may be left out, but has no fixed default. The text tells the user what happens
/// then.
struct Otherwise {
  std::string text;
};

/// One key of a case file: its name, its allowed values, its default and its help text.
struct Key {
  Key(std::string key_name, Rule key_rule, Json default_value, std::string key_help);
  Key(std::string key_name, Rule key_rule, Required /*tag*/, std::string key_help);
  Key(std::string key_name, Rule key_rule, Otherwise otherwise, std::string key_help);

  std::string name;
  Rule rule;
  Json fallback;  ///< the default value; null if there is no fixed one
  bool required = false;
  std::string when_absent;  ///< what the reference page shows under "if left out"
  std::string help;
  /// For a list: a size that its items rarely exceed. It helps to recognise a decimal comma: with a
  /// bound of 2π, [2,36] is more likely meant as [2.36] than as two numbers.
  double usual = std::numeric_limits<double>::infinity();
  /// For a key of a rod: the profiles that have it, or none if all do. With any other profile the
  /// key is refused, and so is not required.
  std::vector<std::string> profiles;

  Key usually_within(double bound) && {
    usual = bound;
    return std::move(*this);
  }
  Key only_for(std::vector<std::string> its_profiles) &&;
  bool applies_to(const std::string& profile) const;
  /// Why the key is refused for this profile.
  std::string refusal_for(const std::string& profile) const;
};

/// One table of a case file, such as [bands].
struct Table {
  std::string path;       ///< such as "evolve.source"
  bool repeated = false;  ///< whether it is an array of tables, written [[path]]
  std::string help;
  std::vector<Key> keys;
  /// Whether a case may have several, each with a name of the user's, as in [crystals.cladding].
  /// That name is no part of `path`, nor of the paths of its subtables.
  bool named = false;

  /// As a case file has it, such as [[evolve.source]] or [crystals.NAME].
  std::string header() const;
};

/// All the tables. A table comes before its subtables.
const std::vector<Table>& tables();
/// The table with this path, or null.
const Table* find_table(const std::string& path);

/// The names of the tables directly within a table.
std::vector<std::string> subtables(const std::string& path);

}  // namespace gyrowave::app
