#include "gyrowave/bands/product_grid.hpp"

namespace gyrowave::bands {

ProductGrid::ProductGrid(Cell shape, Cell extent, const std::vector<Cell>& harmonics)
    : size_(shape.m * shape.n),
      waves_in_(fft_array((2 * extent.m + 1) * shape.n)),
      columns_in_(fft_array(size_)),
      values_(fft_array(size_)),
      columns_out_(fft_array(size_)),
      waves_out_(fft_array((2 * extent.m + 1) * shape.n)) {
  for (const Cell g : harmonics) slots_.push_back((g.m + extent.m) * shape.n + wrap(g.n, shape.n));
  const Index columns = 2 * extent.m + 1;
  const FftAxis along_row{shape.m, 1, 1};
  const FftAxis rows{shape.n, shape.m, shape.m};
  plans_.push_back(
      fft_plan({{shape.n, 1, shape.m}}, {{columns, shape.n, 1}}, waves_in_, columns_in_, 1));
  plans_.push_back(fft_plan({along_row}, {rows}, columns_in_, values_, 1));
  plans_.push_back(fft_plan({along_row}, {rows}, values_, columns_out_, -1));
  plans_.push_back(
      fft_plan({{shape.n, shape.m, 1}}, {{columns, 1, shape.n}}, columns_out_, waves_out_, -1));
}

void ProductGrid::scatter(const Eigen::Ref<const Vector>& coefficients) {
  for (Index i = 0; i < coefficients.size(); ++i) waves_in_.get()[slots_[i]] = coefficients[i];
  execute(plans_[0]);
  execute(plans_[1]);
}

Vector ProductGrid::gather() {
  execute(plans_[2]);
  execute(plans_[3]);
  Vector coefficients(std::ssize(slots_));
  for (Index i = 0; i < coefficients.size(); ++i) coefficients[i] = waves_out_.get()[slots_[i]];
  return coefficients;
}

}  // namespace gyrowave::bands
