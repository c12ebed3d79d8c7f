// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "xml.hpp"

#include "bytes.hpp"

namespace xfilter_app {
namespace {

constexpr std::string_view xmlSpace = " \t\r\n";

//! Takes all up to the end of `last` off `rest`. Nothing is left if that is missing.
std::string_view takeThrough(std::string_view& rest, std::string_view last)
{
    const std::string_view taken = rest.substr(0, std::min(rest.find(last), rest.size()) + last.size());
    rest.remove_prefix(taken.size());
    return taken;
}

//! Takes a tag off `rest`, and returns what is between its brackets.
std::string_view takeTag(std::string_view& rest)
{
    const std::string_view start = rest;
    for (size_t at = 0; (at = rest.find_first_of("\"'>")) != std::string::npos;)
    {
        const std::string_view mark = rest.substr(at, 1);
        rest.remove_prefix(at + 1);
        if (mark == ">")
            return start.substr(1, start.size() - rest.size() - 2);
        takeThrough(rest, mark);
    }
    return rest = {};
}

} // namespace

std::optional<XmlElement> XmlElement::parse(std::string_view xml)
{
    constexpr size_t maxDepth = 64;
    std::vector<XmlElement> open(1); // the document, and the elements that have not ended yet
    for (size_t at = 0; open[0].children.empty() && (at = xml.find('<')) != std::string::npos;)
    {
        open.back().text += xml.substr(0, at);
        xml.remove_prefix(at);
        if (startsWith(xml, "<![CDATA["))
            open.back().text += takeThrough(xml, "]]>");
        else if (startsWith(xml, "<!") || startsWith(xml, "<?"))
            takeThrough(xml, startsWith(xml, "<!--") ? "-->" : ">");
        else
        {
            const std::string_view tag = takeTag(xml), inside = tag.substr(0, tag.size() - int(endsWith(tag, "/")));
            const std::string_view tagName = inside.substr(0, inside.find_first_of(xmlSpace));
            const bool isEnd = startsWith(tag, "/");
            if (tagName.empty() || open.size() > maxDepth || (isEnd && tagName.substr(1) != open.back().name) ||
                (isEnd && open.size() == 1))
                return std::nullopt;
            if (!isEnd)
                open.push_back({std::string(tagName), std::string(inside.substr(tagName.size())), {}, {}});
            if (isEnd || inside.size() < tag.size())
            {
                open[open.size() - 2].children.push_back(std::move(open.back()));
                open.pop_back();
            }
        }
    }
    return open[0].children.empty() ? std::nullopt : std::optional(std::move(open[0].children[0]));
}

std::string XmlElement::serialize(size_t indent) const
{
    std::string content = children.empty() ? text : "\n";
    for (const XmlElement& child : children)
        content += child.serialize(indent + 2);
    content.append(children.empty() ? 0 : indent, ' ');
    return std::string(indent, ' ') + '<' + name + attributes + '>' + content + "</" + name + ">\n";
}

std::string XmlElement::attribute(std::string_view wanted) const
{
    std::string_view rest = attributes;
    for (size_t quote = 0; (quote = rest.find_first_of("\"'")) != std::string::npos;)
    {
        const std::string_view label = slice(rest, rest.find_first_not_of(xmlSpace)), mark = rest.substr(quote, 1);
        rest.remove_prefix(quote + 1);
        const std::string_view value = takeThrough(rest, mark);
        if (label.substr(0, label.find_first_of("= \t\r\n")) == wanted)
            return std::string(value.substr(0, value.rfind(mark)));
    }
    return {};
}

} // namespace xfilter_app
