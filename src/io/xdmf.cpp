#include "gyrowave/io/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace gyrowave::io {

std::string xdmf_item(const File& file, const std::string& file_name, const std::string& dataset) {
  return fmt::format(
      R"(<DataItem Format="HDF" NumberType="Float" Precision="8" Dimensions="{}">{}:/{}</DataItem>)",
      fmt::join(file.shape(dataset), " "), file_name, dataset);
}

std::string xdmf_series(const std::string& name, const std::vector<XdmfGrid>& grids) {
  std::string text = fmt::format(
      "  <Grid Name=\"{}\" GridType=\"Collection\" CollectionType=\"Temporal\">\n", name);
  for (const XdmfGrid& grid : grids) {
    text += fmt::format("   <Grid Name=\"{}\" GridType=\"Uniform\">\n    <Time Value=\"{}\"/>\n{}",
                        name, grid.time, grid.points);
    for (const auto& [scalar, item] : grid.scalars)
      text += fmt::format(
          "    <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Node\">{}</Attribute>\n",
          scalar, item);
    text += "   </Grid>\n";
  }
  return text + "  </Grid>\n";
}

std::string xdmf_document(const std::string& series) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n{} </Domain>\n</Xdmf>\n",
      series);
}

}  // namespace gyrowave::io
