// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "conversion.hpp"

#include <cstring>

#include "formats/photo_metadata.hpp"
#include "holes.hpp"

namespace xfilter_app {
namespace {

constexpr const char *nodataName = "the nodata value or transparent level", *maskName = "the mask";

cv::Mat asDouble(const cv::Mat& pixels, int channel)
{
    cv::Mat plane;
    channelOf(pixels, channel).convertTo(plane, CV_64F);
    return plane;
}

void setChannel(const cv::Mat& pixels, int channel, const cv::Mat& values)
{
    cv::Mat plane;
    values.convertTo(plane, pixels.depth());
    copyChannel(plane, 0, pixels, channel);
}

double whiteOf(const PageInfo& info) { return info.isFloat() ? 1 : double(info.largestSample()); }

void unpremultiply(const cv::Mat& pixels, const PageInfo& info)
{
    const cv::Mat alpha = asDouble(pixels, info.alpha);
    for (int channel = 0; channel < info.colourChannels(); channel++)
    {
        cv::Mat colour = asDouble(pixels, channel) * whiteOf(info) / alpha;
        setChannel(pixels, channel, colour.setTo(0, alpha == 0));
    }
}

void refuseRoundedSamples(const cv::Mat& doubles, const Holes& holes)
{
    for (int channel = 0; channel < doubles.channels(); channel++)
        if (cv::norm(channelOf(doubles, channel), cv::NORM_INF, holes.planeOf(channel)) >= 0x1p53)
            throw std::runtime_error("this filter works in doubles, which do not hold the input's integers above 2^53");
}

cv::Mat inksToRgb(const cv::Mat& inks, double white)
{
    cv::Mat pixels(inks.size(), CV_MAKETYPE(inks.depth(), inks.channels() - 1));
    const cv::Mat light = 1 - asDouble(inks, 3) / white;
    for (int channel = 0; channel < 3; channel++)
        setChannel(pixels, channel, light.mul(white - asDouble(inks, channel)));
    for (int channel = 4; channel < inks.channels(); channel++)
        copyChannel(inks, channel, pixels, channel - 1);
    return pixels;
}

} // namespace

cv::Mat turnUpright(const cv::Mat& stored, int orientation)
{
    if (orientation < 2 || stored.empty())
        return stored;
    const bool transposes = orientation >= 5;
    const bool reversesX = orientation == 2 || orientation == 3 || orientation >= 7;
    const bool reversesY = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    cv::Mat upright(transposes ? cv::Size(stored.rows, stored.cols) : stored.size(), stored.type());
    // OpenCV transposes only pixels of some sizes. Bands of rows keep both sides in the cache.
    const size_t bytes = stored.elemSize();
    constexpr int band = 32;
    for (int top = 0; top < stored.rows; top += band)
        for (int x = 0; x < stored.cols; x++)
            for (int y = top; y < std::min(top + band, stored.rows); y++)
            {
                const int u = reversesX ? stored.cols - 1 - x : x, v = reversesY ? stored.rows - 1 - y : y;
                std::memcpy(transposes ? upright.ptr(u, v) : upright.ptr(v, u), stored.ptr(y, x), bytes);
            }
    return upright;
}

Conversion::Conversion(const PageInfo& stored, const Format& from, const Format& to, const OutputPlan& plan)
    : filtered(stored), losses(stored.unwritable), source(stored)
{
    if (source.orientation >= 5)
    {
        std::swap(filtered.size.width, filtered.size.height);
        if (filtered.resolution)
            std::swap(filtered.resolution->x, filtered.resolution->y);
    }
    if (source.orientation != 1)
        markUpright(filtered);

    const bool changesFormat = &from != &to;
    if (changesFormat)
    {
        losses.insert(source.ownOnly.begin(), source.ownOnly.end());
        fitSamples(to.holds, plan);
    }
    written = filtered;
    fitMetadata(changesFormat ? to.holds : to.holds | holdsBands);
    const int pictureChannels = written.colourChannels() + int(written.alpha == written.colourChannels());
    if (changesFormat && (to.holds & holdsBands) == 0 && written.channels > pictureChannels)
        failCannotHold(plan, cv::format("%d bands that are neither colour nor alpha", written.channels));
    if (changesFormat && &to == &tiffFormat && written.maxLevel > 0)
        losses.insert(cv::format("that the samples end at %.0f", double(written.maxLevel)));
}

void Conversion::fitSamples(int holds, const OutputPlan& plan)
{
    const bool takesAnyChannels = (holds & holdsBands) != 0;
    if (source.colour == Colour::other && !takesAnyChannels)
        failCannotHold(plan, "its colour space");
    if (source.colour == Colour::cmyk && (holds & holdsCmyk) == 0 && !takesAnyChannels)
    {
        filtered.colour = Colour::rgb;
        filtered.channels--;
        filtered.alpha -= int(source.alpha >= 0);
        filtered.profile.clear();
        losses.insert(source.profile.empty() ? "CMYK, which became RGB" : "CMYK and its colour profile; it became RGB");
    }
    if (source.isPremultiplied && (holds & holdsPremultiplied) == 0 && !takesAnyChannels)
    {
        filtered.isPremultiplied = false;
        losses.insert("the premultiplied alpha, which became straight");
    }
    // FITS says so by its scale; nothing else can say so at all.
    filtered.isReversed = source.isReversed && source.scale < 0;
}

void Conversion::fitMetadata(int holds)
{
    const auto lacks = [&](int ability, bool isNeeded, const std::string& name) {
        if (isNeeded && (holds & ability) == 0)
            losses.insert(name);
        return isNeeded && (holds & ability) == 0;
    };
    lacks(holdsProfile, !written.profile.empty(), "the colour profile");
    lacks(holdsExif, !written.exif.empty(), "the EXIF and text");
    lacks(holdsExif, !written.xmp.empty(), "the XMP");
    lacks(holdsResolution, written.resolution.has_value(), "the resolution");
    lacks(holdsScale, written.scale != 1 || written.offset != 0, "the scale and offset");
    lacks(holdsNodata, !written.nodata.empty(), nodataName);
    lacks(holdsMask, written.hasMask, maskName);
    lacks(holdsLevels, written.maxLevel > 0, cv::format("that the samples end at %.0f", double(written.maxLevel)));
    // A format for pictures gets the colours, and one for data the indices.
    if (lacks(holdsPalette, !written.palette.empty(), "the colour table") && (holds & holdsBands) == 0 &&
        written.type() == CV_8UC1 && written.maxLevel == 0)
    {
        written.colour = Colour::rgb;
        written.channels = 3;
    }
    if (lacks(holdsBands, written.colour == Colour::grey && written.channels == 3 && written.alpha < 0,
              "that the three bands are no colours"))
        written.colour = Colour::rgb;
}

void Conversion::takeDifferences(const std::string& name, bool hasFractions, bool holdsFloats)
{
    const bool needsFloats = !filtered.isFloat() && (hasFractions || filtered.isSigned());
    if (needsFloats && !holdsFloats && !hasFractions)
        throw std::runtime_error("the " + name + " of signed samples may exceed their range; write it to a .tif");
    if (needsFloats && !holdsFloats)
        losses.insert(Loss::expendable("the fractions of the " + name + ", which .tif would hold"));
    if (needsFloats && holdsFloats)
    {
        beforeFloats = filtered;
        for (PageInfo* info : {&filtered, &written})
        {
            info->depth = info->sampleBytes() <= 2 ? CV_32F : CV_64F;
            info->sampleFlags = 0;
            info->maxLevel = 0;
            info->isReversed = info->scale < 0;
            info->wasInteger = true;
            for (uint64_t& bits : info->transparentColour)
                bits = parseSample(beforeFloats->textOfInteger(bits), *info).value_or(0);
        }
    }
    if (!filtered.palette.empty())
    {
        losses.insert(Loss::expendable("the colour table"));
        written.palette.release();
        written.colour = filtered.colour;
        written.channels = filtered.channels;
    }
    written.difference = name;
    written.offset = 0;
    written.isReversed &= written.scale > 0;
    written.scale = std::abs(written.scale);
}

void Conversion::markHolesByNan()
{
    if (!filtered.isFloat() || !filtered.mayHaveHoles())
        return;
    writesNan = true;
    written.nodata.clear();
    written.bandNodata.clear();
    written.transparentColour.clear();
    written.hasMask = false;
    losses.erase(nodataName);
    losses.erase(maskName);
}

void Conversion::beforeFilter(Page& page) const
{
    page.pixels = turnUpright(page.pixels, source.orientation);
    page.mask = turnUpright(page.mask, source.orientation);
    if (source.isReversed && !filtered.isReversed)
        reverseLevels(page.pixels, source);
    if (source.isPremultiplied && !filtered.isPremultiplied)
        unpremultiply(page.pixels, source);
    if (source.colour != filtered.colour)
        page.pixels = inksToRgb(page.pixels, whiteOf(source));
    if (!beforeFloats)
        return;
    const cv::Mat floats = asFloats(page.pixels, *beforeFloats, filtered.depth);
    if (beforeFloats->sampleBytes() == 8)
        refuseRoundedSamples(floats, Holes(*beforeFloats, page));
    page.pixels = floats;
    if (filtered.alpha >= 0)
        setChannel(page.pixels, filtered.alpha, asDouble(page.pixels, filtered.alpha) / whiteOf(*beforeFloats));
}

void Conversion::afterFilter(Page& page) const
{
    if (writesNan)
        Holes(filtered, page).fillWithNan(page.pixels);
    if (written.channels != filtered.channels)
        page.pixels = applyPalette(page.pixels, written.palette);
}

} // namespace xfilter_app
