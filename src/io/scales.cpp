#include "gyrowave/io/scales.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/io/files.hpp"
#include "hdf5_objects.hpp"

namespace gyrowave::io {
namespace {

/// An entry of a scale's REFERENCE_LIST: a dataset that uses the scale, and for which axis.
struct ScaleUser {
  hobj_ref_t dataset;
  int dimension;
};

void write_list_attribute(hid_t owner, const char* name, hid_t type, Index count,
                          const void* values) {
  const Id attribute(H5Acreate2(owner, name, type, space_of({count}), H5P_DEFAULT, H5P_DEFAULT),
                     name);
  check_status(H5Awrite(attribute, type, values), name);
}

Id variable_text_type(H5T_cset_t encoding) {
  Id type(H5Tcopy(H5T_C_S1), "a type");
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, encoding);
  return type;
}

hobj_ref_t reference_to(hid_t file, const std::string& name) {
  hobj_ref_t reference = 0;
  check_status(H5Rcreate(&reference, file, name.c_str(), H5R_OBJECT, -1), name);
  return reference;
}

/// The dataset takes no space in the file until it is written to.
Id create_vector(hid_t file, const std::string& name, hid_t type, Index length) {
  return {H5Dcreate2(file, name.c_str(), type, space_of({length}), H5P_DEFAULT, H5P_DEFAULT,
                     H5P_DEFAULT),
          name};
}

/// Writes the dataset value(0), value(1), ... in pieces, as an axis may be very long.
template <class Formula>
void write_sequence(hid_t file, const std::string& name, hid_t type, Index length,
                    const Formula& value) {
  constexpr Index kPiece = Index{1} << 18;  // 2 MiB
  const Id dataset = create_vector(file, name, type, length);
  const Id in_file = space_of({length});
  std::vector<decltype(value(0))> values;
  for (Index first = 0; first < length; first += kPiece) {
    values.resize(std::min(kPiece, length - first));
    for (Index i = 0; i < std::ssize(values); ++i) values[i] = value(first + i);
    const hsize_t start = first;
    const hsize_t count = values.size();
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &start, nullptr, &count, nullptr);
    check_status(H5Dwrite(dataset, type, space_of({std::ssize(values)}), in_file, H5P_DEFAULT,
                          static_cast<const void*>(values.data())),
                 name);
  }
}

/// Makes the dataset of a scale, unless the file has it already.
void write_coordinates(hid_t file, const std::string& name, const DimensionScale& scale) {
  if (const auto* values = std::get_if<ValuesOf>(&scale.coordinates)) {
    if (values->dataset == name) return;
    const Id copy(H5Pcreate(H5P_OBJECT_COPY), "a property list");
    H5Pset_copy_object(copy, H5O_COPY_WITHOUT_ATTR_FLAG);
    check_status(H5Ocopy(file, values->dataset.c_str(), file, name.c_str(), copy, H5P_DEFAULT),
                 name);
  } else if (const auto* counted = std::get_if<CountedFrom>(&scale.coordinates)) {
    write_sequence(file, name, H5T_NATIVE_INT64, scale.length,
                   [&](Index i) { return counted->first + i; });
  } else if (const auto* even = std::get_if<EvenlySpaced>(&scale.coordinates)) {
    write_sequence(file, name, H5T_NATIVE_DOUBLE, scale.length, [&](Index i) {
      return even->first + static_cast<double>(i) / static_cast<double>(even->per_unit);
    });
  } else if (const auto* names = std::get_if<std::vector<std::string>>(&scale.coordinates)) {
    write_sequence(file, name, variable_text_type(H5T_CSET_UTF8), scale.length,
                   [&](Index i) { return names->at(i).c_str(); });
  } else {
    create_vector(file, name, H5T_NATIVE_DOUBLE, scale.length);
  }
  if (!scale.units.empty()) write_text_attribute(file, name, "units", scale.units, H5T_CSET_UTF8);
}

void mark_as_scale(hid_t file, const std::string& name, const DimensionScale& scale,
                   const std::vector<ScaleUser>& users) {
  // netCDF recognises a dimension without coordinates by exactly this text.
  const std::string title =
      std::holds_alternative<NoCoordinates>(scale.coordinates)
          ? fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", scale.length)
          : name.substr(name.rfind('/') + 1);
  write_text_attribute(file, name, "CLASS", "DIMENSION_SCALE", H5T_CSET_ASCII);
  write_text_attribute(file, name, "NAME", title, H5T_CSET_ASCII);
  if (users.empty()) return;
  const Id type(H5Tcreate(H5T_COMPOUND, sizeof(ScaleUser)), "a type");
  H5Tinsert(type, "dataset", offsetof(ScaleUser, dataset), H5T_STD_REF_OBJ);
  H5Tinsert(type, "dimension", offsetof(ScaleUser, dimension), H5T_NATIVE_INT);
  write_list_attribute(Id(H5Oopen(file, name.c_str(), H5P_DEFAULT), name), "REFERENCE_LIST", type,
                       std::ssize(users), users.data());
}

/// Labels the dataset's axes and points each to its scale. Adds the dataset to the scales' `users`.
void attach_scales(hid_t file, const std::string& name, const std::vector<LabelledAxis>& axes,
                   std::map<std::string, std::vector<ScaleUser>>& users) {
  const Id dataset(H5Oopen(file, name.c_str(), H5P_DEFAULT), name);
  std::vector<const char*> labels;
  labels.reserve(axes.size());
  for (const LabelledAxis& axis : axes) labels.push_back(axis.label.c_str());
  write_list_attribute(dataset, "DIMENSION_LABELS", variable_text_type(H5T_CSET_ASCII),
                       std::ssize(labels), static_cast<const void*>(labels.data()));
  if (axes.front().scale == name) return;  // a scale may not have scales of its own

  std::vector<hobj_ref_t> scales(axes.size());
  std::vector<hvl_t> lists(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) {
    scales[i] = reference_to(file, axes[i].scale);
    lists[i] = {1, &scales[i]};
    ScaleUser& user = users[axes[i].scale].emplace_back();
    user.dataset = reference_to(file, name);
    user.dimension = static_cast<int>(i);
  }
  write_list_attribute(dataset, "DIMENSION_LIST", Id(H5Tvlen_create(H5T_STD_REF_OBJ), "a type"),
                       std::ssize(lists), lists.data());
}

}  // namespace

void add_scales(const std::filesystem::path& path, const Dimensions& dimensions) {
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDWR, serial_access());
  std::string failure;
  try {
    if (file < 0) throw std::runtime_error("HDF5 cannot open it");
    for (const auto& [name, scale] : dimensions.scales) write_coordinates(file, name, scale);
    std::map<std::string, std::vector<ScaleUser>> users;
    for (const auto& [name, axes] : dimensions.axes) attach_scales(file, name, axes, users);
    for (const auto& [name, scale] : dimensions.scales)
      mark_as_scale(file, name, scale, users[name]);
  } catch (const std::runtime_error& error) {
    failure = fmt::format(" ({})", error.what());
  }
  if (H5Fclose(file) < 0 || !failure.empty())
    throw Error(fmt::format("cannot finish {}: the disk may be full{}", path.string(), failure));
  flush_to_disk(path);
}

}  // namespace gyrowave::io
