// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "fold/chord_passes.hpp"

#include <algorithm>

namespace cv::xfilter {
namespace {

constexpr int chordRadix = 4;
//! Overlapping runs can be of any length, and fewer, fuller passes are faster.
constexpr int overlappingRadix = 6;

//! Cuts chords into pieces whose lengths are powers of the chordRadix. A few more pieces are cheaper than a pass.
std::vector<Chord> cutIntoPowers(const std::vector<Chord>& chords)
{
    std::vector<Chord> pieces;
    for (Chord rest : chords)
    {
        int length = 1;
        while (length * chordRadix * 2 <= rest.length)
            length *= chordRadix;
        for (; length > 0; length /= chordRadix)
            for (; rest.length >= length; rest.x += length, rest.length -= length)
                pieces.push_back({rest.y, rest.x, length});
    }
    return pieces;
}

} // namespace

std::vector<ChordPass> planChordPasses(std::vector<Chord> chords, bool mayOverlap)
{
    if (!mayOverlap)
        chords = cutIntoPowers(chords);
    std::stable_sort(chords.begin(), chords.end(), [](const Chord& a, const Chord& b) { return a.length > b.length; });

    std::vector<ChordPass> passes;
    auto next = chords.begin();
    for (int run = 0; run != 1;)
    {
        const int parts = mayOverlap ? overlappingRadix : chordRadix;
        const int shorter = std::max((run + parts - 1) / parts, next == chords.end() ? 1 : next->length);
        ChordPass pass{{}, shorter - 1};
        // A pass of a single tap would only copy, so this one reads that tap's row itself.
        Point origin(0, ChordPass::partial);
        if (!passes.empty() && passes.back().taps.size() == 1)
        {
            origin = passes.back().taps[0];
            passes.pop_back();
        }
        for (int x = 0; x < run; x += shorter)
            pass.taps.push_back(origin + Point(std::min(x, run - shorter), 0));
        for (; next != chords.end() && next->length == shorter; ++next)
            pass.taps.emplace_back(next->x, next->y);
        passes.push_back(std::move(pass));
        run = shorter;
    }
    return passes;
}

} // namespace cv::xfilter
