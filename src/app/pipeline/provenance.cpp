#include "gyrowave/app/pipeline/provenance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "gyrowave/app/language/case_file.hpp"
#include "gyrowave/app/schema/settings_text.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/io/checksum.hpp"

namespace gyrowave::app {
namespace {

/// Identifies a set of matrices by four sums of their entries, with fixed pseudo-random phases.
/// Unlike a hash, the sums barely change when the entries change by rounding.
class Signature {
 public:
  void add(Cell place, const Matrix& block) {
    for (Index j = 0; j < sums_.size(); ++j) {
      for (Index i = 0; i < block.size(); ++i)
        sums_[j] += (block(i) * phase(kTwoPi * hashed_uniform({j, place.m, place.n, i}))).real();
    }
  }
  std::vector<double> sums() const { return {sums_.begin(), sums_.end()}; }

 private:
  Eigen::Vector4d sums_ = Eigen::Vector4d::Zero();
};

bool signatures_agree(const std::vector<double>& ours, const Json& stored) {
  constexpr double kRelative = 1e-9;  // far above rounding, and far below any model's accuracy
  if (!stored.is_array() || stored.size() != ours.size()) return false;
  double size = 0;
  double difference = 0;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    if (!stored[i].is_number()) return false;
    size += std::abs(ours[i]);
    difference += std::abs(ours[i] - stored[i].get<double>());
  }
  return difference <= kRelative * size;
}

/// Collects the keys that differ between two settings. Each is given both as messages name it
/// (crystal.rod[0].mu) and as a JSON pointer (/crystal/rod/0/mu).
void find_changes(const Json& before, const Json& now, const std::string& key,
                  const std::string& pointer,
                  std::vector<std::pair<std::string, std::string>>& found) {
  if (before == now) return;
  if (before.is_object() && now.is_object()) {
    std::set<std::string> names;
    for (const Json* table : {&before, &now}) {
      for (const auto& item : table->items()) names.insert(item.key());
    }
    for (const std::string& name : names)
      find_changes(before.value(name, Json()), now.value(name, Json()), child_path(key, name),
                   fmt::format("{}/{}", pointer, name), found);
  } else if (before.is_array() && now.is_array() && before.size() == now.size() &&
             now[0].is_object()) {
    for (std::size_t i = 0; i < now.size(); ++i)
      find_changes(before[i], now[i], fmt::format("{}[{}]", key, i),
                   fmt::format("{}/{}", pointer, i), found);
  } else {
    found.emplace_back(key, pointer);
  }
}

}  // namespace

void Inputs::add_model(const model::LatticeModel& model, bool has_checksums) {
  Signature signature;
  for (const auto& [cell, block] : model.hoppings) signature.add(cell, block);
  entries_.push_back({"model", signature.sums(), has_checksums});
}

void Inputs::add_wall(const model::WallScalings& walls, bool has_checksums) {
  Signature signature;
  for (Index row = 0; row < walls.depth(); ++row) {
    signature.add({0, row}, walls.bottom[row]);
    signature.add({1, row}, walls.top[row]);
  }
  entries_.push_back({"wall", signature.sums(), has_checksums});
}

std::string Inputs::text() const {
  Json record;
  for (const Entry& entry : entries_) record[entry.stage] = entry.signature;
  return entries_.empty() ? "" : record.dump();
}

std::string Inputs::difference(const io::File& file) const {
  const Json record = file.has_attribute("/", io::kInputsAttribute)
                          ? Json::parse(file.text("/", io::kInputsAttribute), nullptr, false)
                          : Json();
  for (const auto& [stage, signature, has_checksums] : entries_) {
    if (!record.contains(stage)) {
      if (has_checksums) return fmt::format("the {} stage was redone after it was written", stage);
    } else if (!signatures_agree(signature, record[stage])) {
      return fmt::format("the {} stage was redone with a different result", stage);
    }
  }
  return "";
}

std::string changed_settings(const Json& before, const Json& now) {
  // These keep the message to a line or two: the keys named, and the characters for a key's values.
  constexpr std::size_t kMostKeys = 3;
  constexpr std::size_t kLongestValues = 60;
  std::vector<std::pair<std::string, std::string>> changes;
  find_changes(Json::parse(essence(before)), Json::parse(essence(now)), "", "", changes);
  std::vector<std::string> parts;
  for (const auto& [key, pointer] : changes) {
    if (parts.size() == kMostKeys) {
      parts.push_back(fmt::format("and {} more", changes.size() - kMostKeys));
      break;
    }
    const Json was = before.value(Json::json_pointer(pointer), Json());
    const Json is = now.value(Json::json_pointer(pointer), Json());
    const std::string values = fmt::format(" from {} to {}", was.dump(), is.dump());
    if (was.is_null() || is.is_null()) {
      parts.push_back(key + (was.is_null() ? " was added" : " was removed"));
    } else if (key == "model.import") {
      parts.emplace_back("the files of model.import changed");
    } else if (key.starts_with("device.rod_file") && key.ends_with(".path")) {
      parts.push_back("the file of " + key + " changed");
    } else {
      parts.push_back(key + " changed" + (values.size() <= kLongestValues ? values : ""));
    }
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

void discard_unusable(const io::Journal& journal, const Inputs& inputs, Reporter& reporter) {
  const std::vector<std::filesystem::path> paths = journal.files();
  const std::vector<std::string> damage = io::find_damage(journal.comm(), paths);
  const std::vector<std::string> differences = journal.comm().map(std::ssize(paths), [&](Index i) {
    std::string found;
    io::try_reading(paths[i], [&](const io::File& file) { found = inputs.difference(file); });
    return found;
  });
  bool warned = false;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    if (damage[i].empty() && differences[i].empty()) continue;
    if (!damage[i].empty()) {
      reporter.alert(
          fmt::format("{} is damaged, and is not used: {}", paths[i].string(), damage[i]));
    } else if (!std::exchange(warned, true)) {
      reporter.alert(
          fmt::format("{} and its like are not used: {}", paths[i].string(), differences[i]));
    }
    journal.remove_file(paths[i]);
  }
}

}  // namespace gyrowave::app
