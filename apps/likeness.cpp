// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "likeness.hpp"

#include <cmath>

namespace xfilter_app {
namespace {

//! In pixels.
constexpr double placeTolerance = 0.1;

std::string meaningOf(const PageInfo& info)
{
    const char* colours[] = {"grey", "RGB", "CMYK", "colour of another space"};
    return colours[int(info.colour)] + std::string(info.isReversed && info.scale > 0 ? " with 0 as white" : "") +
           (info.maxLevel > 0 ? " up to " + std::to_string(info.maxLevel) : "") +
           (info.alpha < 0 ? ""
                           : cv::format(" with %s alpha in channel %d",
                                        info.isPremultiplied ? "premultiplied" : "straight", info.alpha + 1));
}

std::string scaleOf(const PageInfo& info, int band)
{
    const auto stated = [band](const std::map<int, double>& values, double otherwise) {
        return values.count(band) > 0 ? values.at(band) : otherwise;
    };
    return cv::format("the scale %.12g and the offset %.12g", stated(info.bandScales, info.scale),
                      stated(info.bandOffsets, info.offset) + 0.);
}

//! How far the farthest corner of a page lies from the same corner on the other grid, in that one's pixels.
double distanceBetween(const cv::Matx23d& grid, const cv::Matx23d& other, cv::Size size)
{
    const cv::Matx22d toPixels = other.get_minor<2, 2>(0, 0).inv();
    double farthest = 0;
    for (const double x : {0, size.width})
        for (const double y : {0, size.height})
            farthest = std::max(farthest, cv::norm(toPixels * ((grid - other) * cv::Vec3d(x, y, 1))));
    return farthest;
}

} // namespace

void Likeness::check(const PageInfo& page, const std::string& name)
{
    const auto expect = [&](const char* verb, const std::string& own, const std::string& first,
                            const char* advice = "") {
        if (own != first)
            throw std::runtime_error(name + verb + own + "; it must be like the first, " + first + advice);
    };
    const auto expectFacts = [&](const Facts& own, Facts& first, const char* advice) {
        for (const auto& [fact, value] : own)
            expect(" has ", cv::format("%s %s", fact.c_str(), value.c_str()),
                   cv::format("%s %s", fact.c_str(), first.emplace(fact, value).first->second.c_str()), advice);
    };
    const auto samplesOf = [](const PageInfo& info) {
        return cv::format("%dx%d of ", info.size.width, info.size.height) + info.describeSamples();
    };
    expect(" is ", samplesOf(page), samplesOf(known));
    expect(" is ", meaningOf(page), meaningOf(known));
    for (int band = 0; band < page.channels; band++)
        expect(" has ", scaleOf(page, band), scaleOf(known, band));
    expectFacts(page.facts, known.facts, "");
    if (!comparesPlace)
        return;

    const char* const advice = "; --ignore-place combines them as they are";
    expectFacts(page.place.facts, known.place.facts, advice);
    if (!known.place.grid)
        known.place.grid = page.place.grid;
    if (const double distance = page.place.grid ? distanceBetween(*page.place.grid, *known.place.grid, page.size) : 0;
        distance > placeTolerance)
        throw std::runtime_error(name +
                                 cv::format(" lies in another place, up to %.3g pixels from the first: ", distance) +
                                 (distanceBetween(*page.place.grid, *known.place.grid, {0, 0}) > placeTolerance
                                      ? "its origin differs"
                                      : "its pixels' size or direction differs") +
                                 advice);
}

} // namespace xfilter_app
