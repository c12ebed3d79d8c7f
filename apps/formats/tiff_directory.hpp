// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_TIFF_DIRECTORY_HPP
#define OPENCV_XFILTER_APPS_FORMATS_TIFF_DIRECTORY_HPP

// TIFF's directories as plain data, for TIFF files and for EXIF. libtiff cannot serve here: it rounds rationals, and
// writes no tag that it was not taught.

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "bytes.hpp"

namespace xfilter_app {

struct TiffFlavour
{
    bool isBigEndian = hostIsBigEndian(), isBigTiff = false;

    size_t offsetBytes() const { return isBigTiff ? 8 : 4; }
    //! The start of a file whose first directory comes right after it.
    std::string header() const;
};

enum class TiffType : uint16_t
{
    byte = 1,
    text = 2,
    short16 = 3,
    long32 = 4,
    rational = 5,
    undefined = 7,
    directory = 13,
    long64 = 16,
    directory64 = 18
};

struct TiffDirectory;

struct TiffField
{
    TiffType type = TiffType::undefined;
    std::string bytes;                //!< big-endian
    uint64_t position = 0;            //!< where they were read
    std::vector<TiffDirectory> child; //!< the one that it points to, such as EXIF's

    uint64_t count() const;
};

struct TiffDirectory
{
    bool has(int tag) const { return fields.count(tag) > 0; }
    std::vector<uint64_t> numbers(int tag) const;
    uint64_t number(int tag, uint64_t fallback = 0) const;
    double rational(int tag) const;
    std::string bytes(int tag) const { return has(tag) ? fields.at(tag).bytes : std::string(); }
    //! Without the closing zeros.
    std::string text(int tag) const;

    void setNumbers(int tag, const std::vector<uint64_t>& values, TiffType type = TiffType::short16);
    void setRational(int tag, double value);
    //! Empty bytes or text remove the tag.
    void setBytes(int tag, const std::string& value, TiffType type);
    void setText(int tag, const std::string& value);
    //! The texts of all ImageDescription tags, of which tifffile may write two. Empty ones are left out.
    std::vector<std::string> descriptions() const;
    void setDescriptions(const std::vector<std::string>& texts);
    //! Returns whether any was there.
    bool remove(std::initializer_list<int> tags);

    //! The directory and all that it points to, for that place in a file. The place must be even; so is the length.
    std::string serialize(TiffFlavour flavour, uint64_t place, bool isFollowed = false) const;
    //! Where, from its start, the offset of the next directory lies.
    uint64_t linkPosition(TiffFlavour flavour) const;

    std::map<int, TiffField> fields;
    std::vector<TiffField> laterDescriptions;
    std::vector<int> repeated;           //!< other tags whose second, different value was left out
    std::vector<int> unreadable;         //!< the tags that were left out
    uint64_t next = 0, nextPosition = 0; //!< the following directory's offset, and where that was read
};

class TiffParser
{
public:
    //! It is asked only for bytes within the size.
    using ReadBytes = std::function<std::string(uint64_t offset, size_t length)>;

    TiffParser(ReadBytes source, uint64_t sourceSize);
    //! The bytes must outlive the parser.
    explicit TiffParser(std::string_view bytes);

    static bool recognises(std::string_view firstBytes);
    TiffDirectory directoryAt(uint64_t offset) const;

    TiffFlavour flavour;
    uint64_t firstOffset = 0;
    const uint64_t size;

private:
    std::string bytesAt(uint64_t offset, uint64_t length) const;
    TiffDirectory parse(uint64_t offset, int depth, uint64_t& budget) const;

    const ReadBytes readBytes;
};

} // namespace xfilter_app

#endif
