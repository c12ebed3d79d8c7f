// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_PHOTO_METADATA_HPP
#define OPENCV_XFILTER_APPS_FORMATS_PHOTO_METADATA_HPP

// EXIF, XMP and Photoshop's resources, which several formats embed.

#include "page.hpp"
#include "tiff_directory.hpp"

namespace xfilter_app {

//! What precedes EXIF in a JPEG file, and by mistake in some others.
constexpr std::string_view exifPrefix = "Exif\0\0"sv;

//! Sets the page's EXIF and orientation. Its thumbnail is blanked; nothing moves, as makers' notes hold offsets.
void adoptExif(PageInfo& info, std::string_view exif);
//! Sets the page's XMP, less its thumbnails.
void adoptXmp(PageInfo& info, std::string xmp);
//! Photoshop's resources, less the thumbnails.
std::string withoutThumbnails(std::string_view resources, Losses& losses);

//! Makes EXIF and XMP describe the page once its orientation has been applied.
void markUpright(PageInfo& info);

//! Those of a TIFF directory's tags that EXIF has too, as EXIF; nothing if they say little.
std::string exifFromTags(const TiffDirectory& tags);
//! The other way.
TiffDirectory tagsFromExif(const std::string& exif, Losses& losses);

} // namespace xfilter_app

#endif
