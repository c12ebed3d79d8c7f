// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_SIDECARS_HPP
#define OPENCV_XFILTER_APPS_SIDECARS_HPP

// The files beside an image that GDAL and other GIS programs take as part of it.

#include "conversion.hpp"
#include "formats/xml.hpp"
#include "mask_file.hpp"
#include "options.hpp"

namespace xfilter_app {

//! Those beside an input.
class Sidecars
{
public:
    explicit Sidecars(const std::string& image);

    //! Whether they tie the pixels to the ground as they are stored, so that these must not be turned upright.
    bool givePlace() const;
    std::map<int, std::string> bandNodata(const Options& options) const;
    //! Adds their holes, scale and place to what the filter knows of the first page. OUT gets those by its own
    //! side-cars.
    void explain(Conversion& conversion, const Options& options, const Format& target) const;
    //! Reads the mask file, if `explain` has taken it.
    void readMask(const PageInfo& filtered, cv::Range rows, Page& page) const;
    //! Before OUT's side-cars are replaced.
    void close() { maskFile.reset(); }

private:
    friend class SidecarChanges;

    bool masks(const PageInfo& info) const { return !mask.empty() && info.size == maskSize; }

    const std::string image;
    std::string worldFile, auxXmlFile, mask; //!< paths, or empty
    std::optional<XmlElement> auxXml;
    Place place;
    std::unique_ptr<MaskFile> maskFile;
    cv::Size maskSize;
    int maskBands = 0;
};

//! What has to happen beside OUT, so that it has IN's side-cars, and none that describe its old pixels.
class SidecarChanges
{
public:
    //! `first` is IN's first page. Without `input`, OUT is a new picture.
    SidecarChanges(const Sidecars* input, const PageInfo& first, const Options& options, const Format& target);

    std::map<std::string, std::string> written; //!< each path's bytes
    std::vector<std::string> removed;
    Losses losses;
    std::set<std::string> notes;

private:
    void checkOpaque(const std::string& path, const Sidecars* input, bool isInPlace);
    //! For a side-car that is named without OUT's extension, and is about to change.
    void refuseIfShared(const std::string& path) const;
    void carry(const std::string& from, const std::string& to);
    void carryWorldFile(const std::string& from, const Format& target);
    void updateAuxXml(const Sidecars* input, const PageInfo& first);
    void remove(const std::string& path);

    const Options& options;
};

} // namespace xfilter_app

#endif
