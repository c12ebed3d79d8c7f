// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "page_filter.hpp"

#include <opencv2/xfilter.hpp>

#include "filter_call.hpp"
#include "holes.hpp"

namespace xfilter_app {
namespace {

namespace xf = cv::xfilter;

//! Takes the options from the file's units to those of the samples.
FilterCall callFor(const Options& options, const PageInfo& info)
{
    FilterCall call{options, {}};
    call.isColour = info.colour == Colour::rgb;
    call.options.flags |= info.sampleFlags;
    call.options.sigmaColor /= std::abs(info.scale);
    call.options.threshold /= std::abs(info.scale);
    double value = (options.borderValue - info.offset) / info.scale;
    if (info.scale < 0)
        value = (info.isFloat() ? 0 : info.isSigned() ? -1 : double(info.largestSample())) - value;
    if (info.maxLevel > 0)
        value = std::clamp(value, info.isSigned() ? -1 - double(info.maxLevel) : 0, double(info.maxLevel));
    call.borderValue = cv::Scalar::all(value);
    if (info.sampleFlags != 0 && options.command == Command::bilateral)
        throw std::runtime_error("bilateral cannot take " + info.describeSamples());
    return call;
}

cv::Mat both(const cv::Mat& a, const cv::Mat& b) { return a.empty() ? b : b.empty() ? a : cv::Mat(a & b); }

//! What is transparent has no colour to give to an average. Where all of a window is, the plain result stays.
void weighColourByAlpha(FilterCall call, const PageInfo& info, const cv::Mat& src, const cv::Mat& mask, cv::Mat& dst)
{
    const int colours = info.colourChannels(),
              depth = info.depth == CV_8U || call.options.command == Command::bilateral ? CV_32F : CV_64F;
    const double opaque = info.isFloat() ? 1 : double(info.largestSample());
    std::vector<cv::Mat> planes(colours + 1);
    cv::Mat& alpha = planes.back();
    channelOf(src, info.alpha).convertTo(alpha, depth);
    double least = 0, most = 0;
    cv::minMaxLoc(alpha, &least, &most);
    if (least == most && call.options.border != cv::BORDER_CONSTANT)
        return;
    for (int channel = 0; channel < colours; channel++)
    {
        channelOf(src, channel).convertTo(planes[channel], depth);
        planes[channel] = planes[channel].mul(alpha, 1 / opaque);
    }
    const double outside = call.borderValue[0];
    for (int channel = 0; channel < std::min(colours, 4); channel++)
        call.borderValue[channel] = outside * outside / opaque;
    // The ratio of two approximations has no bound.
    call.options.flags &= ~(xf::METHOD_APPROXIMATE | xf::METHOD_SUMMED_AREA | xf::METHOD_RUNNING_SUM);

    cv::Mat weighted, means;
    cv::merge(planes, weighted);
    call.run(weighted, means, mask);
    const cv::Mat weights = channelOf(means, colours), hasColour = weights > opaque * 1e-12;
    for (int channel = 0; channel < colours; channel++)
    {
        cv::Mat colour, plane = channelOf(dst, channel);
        cv::divide(channelOf(means, channel), weights, colour, opaque);
        colour.convertTo(colour, info.depth);
        colour.copyTo(plane, hasColour);
        copyChannel(plane, 0, dst, channel);
    }
}

//! With one plane of holes for all channels, or one for each.
void filterAround(const FilterCall& call, const PageInfo& info, const cv::Mat& src, const std::vector<cv::Mat>& valid,
                  cv::Mat& dst)
{
    if (valid.size() > 1)
    {
        dst.create(src.size(), src.type());
        for (int channel = 0; channel < info.channels; channel++)
        {
            cv::Mat plane;
            call.run(channelOf(src, channel), plane, valid[channel]);
            copyChannel(plane, 0, dst, channel);
        }
        return;
    }
    call.run(src, dst, valid[0]);
    const bool isOneCell =
        call.options.command != Command::bilateral && call.options.size == cv::Size(1, 1) && call.options.planes <= 1;
    if (call.options.averages() && !isOneCell && info.alpha >= 0 && !info.isPremultiplied && info.sampleFlags == 0)
        weighColourByAlpha(call, info, src, valid[0], dst);
}

} // namespace

void filterPage(const Options& options, const PageInfo& info, const Page& source, const cv::Mat& mask, Page& result,
                int planes, cv::Range rows)
{
    FilterCall call = callFor(options, info);
    call.planes = planes;
    call.rows = rows;
    const Holes holes(info, source);
    std::vector<cv::Mat> valid;
    for (const cv::Mat& plane : holes.planes())
        valid.push_back(both(plane, mask));
    if (holes.empty())
        valid.push_back(mask);

    if (info.isReversed)
        reverseLevels(source.pixels, info);
    filterAround(call, info, source.pixels, valid, result.pixels);
    const bool isDifference = !options.difference().empty();
    if (info.isReversed)
        reverseLevels(source.pixels, info);
    // A difference is written with a positive scale.
    if (info.isReversed && !(isDifference && info.scale < 0))
        reverseLevels(result.pixels, info);
    if (isDifference && info.alpha >= 0)
        copyChannel(source.pixels, info.alpha, result.pixels, info.alpha);

    holes.avoidIn(result.pixels);
    result.mask = source.mask.clone();
    std::vector<cv::Mat> hasEnough;
    for (size_t i = 0; i < valid.size() && options.minCount > 1 && info.mayHaveHoles(); i++)
    {
        const cv::Mat all = valid[i].empty() ? cv::Mat(source.pixels.size(), CV_8U, cv::Scalar(255)) : valid[i];
        holes.punch(hasEnough.emplace_back(call.hasEnough(all)), valid.size() > 1 ? int(i) : -1, result);
    }
    for (size_t i = 0; i < holes.planes().size(); i++)
    {
        const cv::Mat& isThere = holes.planes()[i];
        const int channel = valid.size() > 1 ? int(i) : -1;
        // As with NaN, a hole under the user's mask does not spread.
        if (options.spreadsHoles())
            holes.punch(call.reach(both(isThere == 0, mask), info.depth, false) == 0, channel, result);
        const bool fills = options.fills && (options.flags & xf::NAN_PROPAGATE) == 0;
        const cv::Mat reached = !fills                 ? cv::Mat()
                                : options.minCount > 1 ? hasEnough[i]
                                                       : call.reach(valid[i], info.depth, true);
        Holes::restore(source.pixels, fills ? cv::Mat(isThere | reached) : isThere, channel, result.pixels);
        if (fills && info.hasMask)
            result.mask |= reached;
    }
}

} // namespace xfilter_app
