// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_XML_HPP
#define OPENCV_XFILTER_APPS_FORMATS_XML_HPP

// Enough XML for GDAL's metadata: elements that hold either text or other elements. Entities stay as they are.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace xfilter_app {

struct XmlElement
{
    //! The root, unless the text is not well formed.
    static std::optional<XmlElement> parse(std::string_view xml);
    std::string serialize(size_t indent = 0) const;

    //! Empty if there is none.
    std::string attribute(std::string_view wanted) const;

    std::string name, attributes, text;
    std::vector<XmlElement> children;
};

} // namespace xfilter_app

#endif
