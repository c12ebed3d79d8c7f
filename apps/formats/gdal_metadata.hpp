// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_GDAL_METADATA_HPP
#define OPENCV_XFILTER_APPS_FORMATS_GDAL_METADATA_HPP

// What GDAL makes of a GeoTIFF's tags and of the files beside an image: holes, scale and place.

#include "page.hpp"
#include "tiff_directory.hpp"
#include "xml.hpp"

namespace xfilter_app {

constexpr int gdalMetadataTag = 42112, gdalNodataTag = 42113;
constexpr const char* holeColourKey = "NODATA_VALUES";

bool isGeoTiff(const TiffDirectory& tags);

// Each overrides what `info` has already. Its samples must be described.
void readGeoTiffTags(const TiffDirectory& tags, PageInfo& info);
void readAuxXml(const XmlElement& dataset, PageInfo& info);
void readWorldFile(const std::string& text, Place& place);
//! From well-known text, as in a .prj file.
void readCoordinateSystem(const std::string& text, Place& place);

} // namespace xfilter_app

#endif
