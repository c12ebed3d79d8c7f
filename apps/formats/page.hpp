// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_PAGE_HPP
#define OPENCV_XFILTER_APPS_FORMATS_PAGE_HPP

#include <any>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <opencv2/core.hpp>

namespace xfilter_app {

//! Something in IN that OUT will lack. OUT may replace IN only if all such things are expendable.
struct Loss
{
    Loss(std::string what) : name(std::move(what)) {}
    Loss(const char* what) : name(what) {}

    //! One that follows from the old pixels, or from what the user has asked for.
    static Loss expendable(Loss loss)
    {
        loss.isExpendable = true;
        return loss;
    }

    bool operator<(const Loss& other) const { return name < other.name; }

    std::string name; //!< as in "the colour profile"
    bool isExpendable = false;
};

using Losses = std::set<Loss>;

//! What the first channels mean. Any further ones are alpha or other bands.
enum class Colour
{
    grey,
    rgb,
    cmyk,
    other //!< such as Lab, which only its own format holds
};

struct Resolution
{
    enum class Unit
    {
        none, //!< only the ratio counts
        inch,
        centimetre
    };

    double x, y; //!< pixels to the unit
    Unit unit;
};

//! What pages must share to be combined, if both state it: by its name, as in "the unit".
using Facts = std::map<std::string, std::string>;
constexpr const char* unitFact = "the unit";

//! Where a page lies on the ground or the sky.
struct Place
{
    //! `steps` holds what a column and a row add to the coordinates. `pixel` counts from the first pixel's corner.
    void setGrid(const cv::Matx22d& steps, const cv::Vec2d& pixel, const cv::Vec2d& coordinates);

    std::optional<cv::Matx23d> grid; //!< from column and row to coordinates
    Facts facts;
};

//! All that is known of a page but its pixels.
struct PageInfo
{
    cv::Size size;
    int depth = CV_8U, channels = 1;
    int sampleFlags = 0;   //!< xfilter's flags for wide integers
    uint64_t maxLevel = 0; //!< the largest sample, if that is less than the depth holds

    Colour colour = Colour::grey;
    int alpha = -1; //!< its channel
    bool isPremultiplied = false;
    bool isReversed = false; //!< larger samples in the first channel stand for less
    cv::Mat palette;         //!< 8-bit RGB, through which the samples are only shown
    int orientation = 1;     //!< EXIF's, 1 to 8. On output, the one that was applied
    bool wasInteger = false; //!< its floats have been converted, so only the very value of nodata is a hole
    bool wasIndexed = false; //!< the file has one channel of indices in the place of the colours

    std::string nodata;                      //!< the sample that marks a hole, as text
    std::map<int, std::string> bandNodata;   //!< that of channels that have another
    std::vector<uint64_t> transparentColour; //!< the bits of the pixel that marks one
    bool hasMask = false;
    bool isSparse = false;        //!< the file leaves out blocks that hold only nodata, or without that 0
    std::string difference;       //!< what the samples are, if they have become differences of the image's
    double scale = 1, offset = 0; //!< from samples to the units of the options

    std::map<int, double> bandScales, bandOffsets; //!< GDAL's, which the options do not follow
    Facts facts;
    Place place;

    std::string profile, exif, xmp;
    std::optional<Resolution> resolution;

    std::any own;      //!< what else the format's reader hands to its writer
    Losses ownOnly;    //!< the names of that
    Losses unwritable; //!< what even the page's own format will lack

    int type() const { return CV_MAKETYPE(depth, channels); }
    int sampleBytes() const { return CV_ELEM_SIZE1(depth); }
    int colourChannels() const
    {
        return colour == Colour::grey ? 1 : colour == Colour::cmyk ? 4 : std::min(channels, 3);
    }
    bool isFloat() const { return depth > CV_32S && sampleFlags == 0; }
    bool isSigned() const;
    bool mayHaveHoles() const
    {
        return !nodata.empty() || !bandNodata.empty() || !transparentColour.empty() || hasMask;
    }
    //! For integers.
    uint64_t largestSample() const;
    double bytes() const { return double(size.width) * size.height * channels * sampleBytes(); }

    //! The sample of the blocks that a sparse file leaves out.
    uint64_t filler() const;

    std::string textOfInteger(uint64_t bits) const;
    void setIntegers(int bytesPerSample, bool areSigned);
    //! As in "16-bit signed data with 2 channels".
    std::string describeSamples() const;
};

//! Channels lie in the file's order, so colour is RGB.
struct Page
{
    //! It shares their memory.
    Page part(cv::Range rows, cv::Range columns = cv::Range::all()) const
    {
        return {pixels(rows, columns), mask.empty() ? mask : mask(rows, columns)};
    }

    cv::Mat pixels;
    cv::Mat mask; //!< 0 at the holes, if PageInfo::hasMask; a mask file may give each channel its own
};

//! As GDAL reads it: perhaps with a decimal comma, or in the old Windows spellings of infinity and NaN.
std::optional<double> parseNumber(std::string text);

//! The bits of the sample that this text names, if the page can have it.
std::optional<uint64_t> parseSample(const std::string& text, const PageInfo& info);

//! The value that those bits have in a depth of floats.
double floatOf(uint64_t bits, int depth);

//! Calls visit(T()) with the unsigned integer of that size.
template <typename Visit> void visitBits(size_t bytes, Visit visit)
{
    if (bytes == 1)
        visit(uint8_t());
    else if (bytes == 2)
        visit(uint16_t());
    else if (bytes == 4)
        visit(uint32_t());
    else
        visit(uint64_t());
}

//! Replaces the bits of each sample of a channel, or with -1 of all, by change(bits).
template <typename Change> void changeBits(const cv::Mat& pixels, int channel, Change change)
{
    visitBits(pixels.elemSize1(), [&](auto zero) {
        using T = decltype(zero);
        const size_t length = size_t(pixels.cols) * pixels.channels(), stride = channel < 0 ? 1 : pixels.channels();
        for (int y = 0; y < pixels.rows; y++)
        {
            T* row = const_cast<T*>(pixels.ptr<T>(y));
            for (size_t i = std::max(channel, 0); i < length; i += stride)
                row[i] = T(change(row[i]));
        }
    });
}

//! The samples' values in a depth of floats.
cv::Mat asFloats(const cv::Mat& pixels, const PageInfo& info, int depth);
void fillWithBits(const cv::Mat& pixels, uint64_t bits);
bool holdsOnlyBits(const cv::Mat& pixels, uint64_t bits);

//! The same memory as integers or doubles, since OpenCV 4 cannot move half floats.
cv::Mat movable(const cv::Mat& pixels);
void copyChannel(const cv::Mat& from, int fromChannel, const cv::Mat& to, int toChannel);
cv::Mat channelOf(const cv::Mat& pixels, int channel);
//! Turns RGB into BGR and back.
cv::Mat withRedAndBlueSwapped(const cv::Mat& pixels);
//! Turns the order of the first channel round, in place.
void reverseLevels(const cv::Mat& pixels, const PageInfo& info);
//! Looks the first channel up in a palette, and keeps the others.
cv::Mat applyPalette(const cv::Mat& indices, const cv::Mat& palette);

} // namespace xfilter_app

#endif
