#include "gyrowave/tiles/solver/blocks.hpp"

#include <map>

#include "gyrowave/core/dense.hpp"

namespace gyrowave::tiles {

class Blocks::Builder {
 public:
  Builder(Blocks& blocks, const std::vector<Response>& responses, const Numbering& numbering,
          const std::vector<int>& uses)
      : blocks_(blocks),
        responses_(responses),
        numbering_(numbering),
        uses_(uses),
        places_(uses.size(), -1) {}

  struct Member {
    Index tile;
    Index family;
    Vec2 centre;
  };
  /// With the number of its tiles that have each of its remaining unknowns.
  struct Counted {
    Block block;
    std::vector<int> counts;
  };

  Counted build(std::span<Member> members) {
    if (members.size() == 1) return single(members[0]);
    const std::size_t split = halve(members);
    const Counted first = build(members.first(split));
    return merged(first, build(members.subspan(split)));
  }

 private:
  /// Cuts the longer side in the middle, so that equal blocks are cut alike. Returns the size of
  /// the first half.
  static std::size_t halve(std::span<Member> members) {
    constexpr double kOffTie = 1e-6;
    std::vector<Vec2> centres(members.size());
    std::ranges::transform(members, centres.begin(), &Member::centre);
    const Box box = Box::around(centres);
    const int axis = box.x.width() > (1 - kOffTie) * box.y.width() ? 0 : 1;
    const double middle = box[axis].middle() + kOffTie * box[axis].width();
    const auto second =
        std::stable_partition(members.begin(), members.end(),
                              [&](const Member& member) { return member.centre[axis] < middle; });
    return std::clamp<std::size_t>(second - members.begin(), 1, members.size() - 1);
  }

  /// Puts the complete unknowns first, and returns the new place of each.
  std::vector<int> sort_by_completeness(const std::vector<int>& unknowns,
                                        const std::vector<int>& counts, Pattern& pattern) const {
    std::vector<int> places(unknowns.size());
    for (const bool complete : {true, false}) {
      for (std::size_t i = 0; i < unknowns.size(); ++i) {
        if ((counts[i] == uses_[unknowns[i]]) == complete)
          places[i] = static_cast<int>(pattern.size++);
      }
      if (complete) pattern.done = pattern.size;
    }
    return places;
  }

  /// Adds an instance to the pattern with this key, which is `fresh` if there is none yet.
  Counted instance(std::vector<int> key, Pattern fresh, const std::vector<int>& unknowns,
                   const std::vector<int>& counts, const std::vector<int>& places) {
    key.insert(key.end(), places.begin(), places.end());
    key.push_back(static_cast<int>(fresh.done));
    const auto [entry, is_new] = known_.try_emplace(std::move(key), blocks_.patterns_.size());
    if (is_new) blocks_.patterns_.push_back(std::move(fresh));
    Pattern& pattern = blocks_.patterns_[entry->second];
    Counted made{{entry->second, pattern.instances.size()},
                 std::vector<int>(pattern.size - pattern.done)};
    pattern.instances.resize(made.block.first + pattern.size);
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      pattern.instances[made.block.first + places[i]] = unknowns[i];
      if (places[i] >= pattern.done) made.counts[places[i] - pattern.done] = counts[i];
    }
    return made;
  }

  Counted single(const Member& member) {
    std::vector<int> key{-1, static_cast<int>(member.family)};
    std::vector<int> unknowns;
    std::vector<std::pair<Index, double>> taken;
    numbering_.for_each(member.tile, {0, responses_[member.family].unknowns.of_field()},
                        [&](Index i, Index place, double sign) {
                          unknowns.push_back(static_cast<int>(place));
                          taken.emplace_back(i, sign);
                          key.push_back(static_cast<int>(2 * i) + (sign < 0 ? 1 : 0));
                        });
    const std::vector<int> counts(unknowns.size(), 1);
    Pattern pattern{0, 0, member.family, std::vector<Index>(taken.size()),
                    RealVector(taken.size())};
    const std::vector<int> places = sort_by_completeness(unknowns, counts, pattern);
    for (std::size_t i = 0; i < taken.size(); ++i)
      std::tie(pattern.unknowns[places[i]], pattern.signs[places[i]]) = taken[i];
    return instance(std::move(key), std::move(pattern), unknowns, counts, places);
  }

  Counted merged(const Counted& first, const Counted& second) {
    Pattern pattern;
    pattern.halves = {first.block.pattern, second.block.pattern};
    std::vector<int> unknowns;
    std::vector<int> counts;
    for (const int half : {0, 1}) {
      const Counted& part = half == 0 ? first : second;
      for (const int unknown : blocks_.left_by(part.block)) {
        if (places_[unknown] < 0) {
          places_[unknown] = static_cast<int>(unknowns.size());
          unknowns.push_back(unknown);
          counts.push_back(0);
        }
        counts[places_[unknown]] += part.counts[pattern.places[half].size()];
        pattern.places[half].push_back(places_[unknown]);
      }
    }
    for (const int unknown : unknowns) places_[unknown] = -1;
    std::vector<int> key{pattern.halves[0], pattern.halves[1]};
    key.insert(key.end(), pattern.places[1].begin(), pattern.places[1].end());
    const std::vector<int> places = sort_by_completeness(unknowns, counts, pattern);
    for (std::vector<int>& of_half : pattern.places) {
      for (int& place : of_half) place = places[place];
    }
    return instance(std::move(key), std::move(pattern), unknowns, counts, places);
  }

  Blocks& blocks_;
  const std::vector<Response>& responses_;
  const Numbering& numbering_;
  const std::vector<int>& uses_;
  std::vector<int> places_;  // of each unknown in the block that is being merged; else −1
  std::map<std::vector<int>, int> known_;
};

Blocks::Blocks(const Layout& layout, const std::vector<Family>& families,
               const std::vector<Response>& responses, const Numbering& numbering,
               const std::vector<int>& uses) {
  std::vector<Builder::Member> members;
  for (Index family = 0; family < std::ssize(families); ++family) {
    const Box box = Box::around(layout.kinds[families[family].kind].outline);
    for (const Index tile : families[family].tiles)
      members.push_back(
          {tile, family, layout.tiles[tile].origin + Vec2(box.x.middle(), box.y.middle())});
  }
  if (members.empty()) return;
  whole_ = Builder(*this, responses, numbering, uses).build(members).block;
  for (int i = 0; i < std::ssize(patterns_); ++i) {
    if (patterns_[i].family >= 0) continue;
    for (const int half : patterns_[i].halves) patterns_[half].last_use = i;
  }
}

std::span<const int> Blocks::left_by(const Block& block) const {
  const Pattern& pattern = patterns_[block.pattern];
  return std::span(pattern.instances)
      .subspan(block.first + pattern.done, pattern.size - pattern.done);
}

Matrix Blocks::front_of(const Pattern& pattern, const std::vector<Response>& responses,
                        const std::vector<Matrix>& left) const {
  if (pattern.family >= 0) {
    const Matrix& whole = responses[pattern.family].matrix;
    return Matrix::NullaryExpr(pattern.size, pattern.size, [&](Index i, Index j) {
      return pattern.signs[i] * pattern.signs[j] * whole(pattern.unknowns[i], pattern.unknowns[j]);
    });
  }
  Matrix front = Matrix::Zero(pattern.size, pattern.size);
  for (const int half : {0, 1}) add_at(front, pattern.places[half], left[pattern.halves[half]]);
  return front;
}

Matrix Blocks::factor(const std::vector<Response>& responses, Inertia inertia) {
  negative_eigenvalues_ = 0;
  std::vector<Matrix> left(patterns_.size());
  for (int i = 0; i < std::ssize(patterns_); ++i) {
    Pattern& pattern = patterns_[i];
    const Matrix front = front_of(pattern, responses, left);
    const Index rest = pattern.size - pattern.done;
    left[i] = front.bottomRightCorner(rest, rest);
    for (const int half : pattern.halves) {
      if (pattern.family < 0 && patterns_[half].last_use == i) left[half] = Matrix();
    }
    if (pattern.done == 0) continue;
    // A block may resonate between metal edges. It then loses digits, which the iteration at the
    // next degree gets back.
    std::optional<Matrix> inverse = inverse_of(front.topLeftCorner(pattern.done, pattern.done));
    if (!inverse) throw Error("its equations are singular");
    if (inertia == Inertia::kCounted) {
      const RealVector pivots =
          eigenvalues_hermitian(front.topLeftCorner(pattern.done, pattern.done));
      negative_eigenvalues_ +=
          (pivots.array() < 0).count() * (std::ssize(pattern.instances) / pattern.size);
    }
    pattern.inverse = std::move(*inverse);
    pattern.upper.noalias() = pattern.inverse * front.topRightCorner(pattern.done, rest);
    pattern.lower = front.bottomLeftCorner(rest, pattern.done);
    left[i].noalias() -= pattern.lower * pattern.upper;
  }
  return patterns_.empty() ? Matrix() : std::move(left[whole_.pattern]);
}

namespace {

/// The unknowns of a pattern's instances, a column each.
auto columns_of(const std::vector<int>& instances, Index size) {
  return Eigen::Map<const Eigen::MatrixXi>(instances.data(), size, std::ssize(instances) / size);
}

Matrix gathered(const Vector& values, const auto& unknowns) {
  return unknowns.unaryExpr([&](int unknown) { return values[unknown]; });
}

void subtract_at(Vector& values, const auto& unknowns, const Matrix& terms) {
  for (Index j = 0; j < terms.cols(); ++j) {
    for (Index i = 0; i < terms.rows(); ++i) values[unknowns(i, j)] -= terms(i, j);
  }
}

}  // namespace

void Blocks::eliminate(Vector& values) const {
  for (const Pattern& pattern : patterns_) {
    if (pattern.done == 0) continue;
    const auto unknowns = columns_of(pattern.instances, pattern.size);
    const Matrix solved = pattern.inverse * gathered(values, unknowns.topRows(pattern.done));
    for (Index j = 0; j < solved.cols(); ++j) {
      for (Index i = 0; i < pattern.done; ++i) values[unknowns(i, j)] = solved(i, j);
    }
    subtract_at(values, unknowns.bottomRows(pattern.size - pattern.done), pattern.lower * solved);
  }
}

void Blocks::substitute_back(Vector& values) const {
  for (auto pattern = patterns_.rbegin(); pattern != patterns_.rend(); ++pattern) {
    if (pattern->done == 0) continue;
    const auto unknowns = columns_of(pattern->instances, pattern->size);
    subtract_at(
        values, unknowns.topRows(pattern->done),
        pattern->upper * gathered(values, unknowns.bottomRows(pattern->size - pattern->done)));
  }
}

}  // namespace gyrowave::tiles
