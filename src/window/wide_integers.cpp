// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/wide_integers.hpp"

#include "window/tiling.hpp"

namespace cv::xfilter {
namespace {

//! One channel of a tile as keys: unsigned numbers in the samples' order, with their differences and parities.
class KeyedChannel
{
public:
    KeyedChannel(const Tile& target, int index, WideInteger integers)
        : tile(target), channel(index), isNarrow(integers == WideInteger::unsigned32),
          zero(integers == WideInteger::signed64 ? uint64(1) << 63 : 0), keys(tile.inputSize), results(tile.size)
    {
        const Buffer<uint64> spare(tile.inputSize.width);
        for (int y = 0; y < tile.inputSize.height; y++)
        {
            const uchar* row = tile.channelRow(channel, y, reinterpret_cast<uchar*>(spare.data()));
            if (isNarrow)
                std::copy_n(reinterpret_cast<const unsigned*>(row), tile.inputSize.width, keys[y]);
            else
                std::transform(reinterpret_cast<const uint64*>(row),
                               reinterpret_cast<const uint64*>(row) + tile.inputSize.width, keys[y],
                               [sign = zero](uint64 sample) { return sample ^ sign; });
        }
        if (!tile.isComplete())
        {
            presence.create(tile.inputSize);
            tile.readPresence({presence.data, ptrdiff_t(presence.step[0])});
        }
    }

    void rank(const StandInFilter& filter, const StandInFilter& other) const
    {
        const auto [low, high] = range(false);
        Mat_<int> codes(tile.inputSize);
        std::vector<uint64> table;
        if (high - low <= UINT_MAX)
            forEach(tile.inputSize,
                    [&, least = low](int x, int y) { codes(y, x) = int(int64(keys[y][x] - least) + INT_MIN); });
        else
            table = sortIntoCodes(codes);
        const auto decode = [&, least = low](int code) {
            return table.empty() ? least + uint64(int64(code) - INT_MIN) : table[code];
        };

        const Mat_<int> first = run(filter, codes), second = other ? run(other, codes) : first;
        forEach(tile.size, [&](int x, int y) {
            const uint64 a = decode(first(y, x)), b = decode(second(y, x));
            results[y][x] = (a & b) + (a ^ b) / 2;
        });
        write();
    }

    void average(const StandInFilter& filter, bool keepsMissing) const
    {
        // Only a channel that lies far from 0 is moved, so that one huge sample costs the others no precision.
        const std::pair<uint64, uint64> bounds = range(true);
        const uint64 low = std::min(bounds.first, bounds.second), high = bounds.second;
        const uint64 origin = std::clamp(zero, low, high) & ~uint64(1);
        const auto offsetOf = [origin](uint64 key) {
            return key >= origin ? double(key - origin) : -double(origin - key);
        };
        Mat_<double> offsets(tile.inputSize);
        forEach(tile.inputSize, [&](int x, int y) { offsets(y, x) = offsetOf(keys[y][x]); });

        const Mat_<double> means = run(filter, offsets);
        const Point anchor = tile.window.anchor;
        forEach(tile.size, [&](int x, int y) {
            const double mean = std::nearbyint(means(y, x));
            const bool stays = ieee::isnan(mean) || (keepsMissing && !isThere(x + anchor.x, y + anchor.y));
            results[y][x] = stays                    ? keys[y + anchor.y][x + anchor.x]
                            : mean >= offsetOf(high) ? high
                            : mean <= offsetOf(low)  ? low
                            : mean >= 0              ? origin + uint64(mean)
                                                     : origin - uint64(-mean);
        });
        write();
    }

private:
    template <typename Visit> static void forEach(Size size, Visit visit)
    {
        for (int y = 0; y < size.height; y++)
            for (int x = 0; x < size.width; x++)
                visit(x, y);
    }

    bool isThere(int x, int y) const { return presence.empty() || presence(y, x) != 0; }

    std::pair<uint64, uint64> range(bool skipsMissing) const
    {
        uint64 low = ~uint64(0), high = 0;
        forEach(tile.inputSize, [&](int x, int y) {
            if (skipsMissing && !isThere(x, y))
                return;
            low = std::min(low, keys[y][x]);
            high = std::max(high, keys[y][x]);
        });
        return {low, high};
    }

    //! Numbers the distinct keys in rising order, and returns them.
    std::vector<uint64> sortIntoCodes(Mat_<int>& codes) const
    {
        std::vector<std::pair<uint64, int*>> order;
        order.reserve(codes.total());
        forEach(tile.inputSize, [&](int x, int y) { order.emplace_back(keys[y][x], &codes(y, x)); });
        std::sort(order.begin(), order.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
        std::vector<uint64> table;
        for (const auto& [key, code] : order)
        {
            if (table.empty() || table.back() != key)
                table.push_back(key);
            *code = int(table.size()) - 1;
        }
        return table;
    }

    template <typename T> Mat_<T> run(const StandInFilter& filter, const Mat_<T>& standIn) const
    {
        const auto viewOf = [](const Mat& plane) { return View<uchar>{plane.data, ptrdiff_t(plane.step[0])}; };
        Mat result = Mat::zeros(tile.size, standIn.type());
        const StandIn image(tile.window, tile.size, viewOf(standIn), standIn.type(), viewOf(presence), viewOf(result),
                            standIn.type());
        filter(image.source(), image.output(), tile.window);
        return result;
    }

    void write() const
    {
        const Plane<unsigned> narrow(isNarrow ? tile.size : Size(1, 1));
        if (isNarrow)
            forEach(tile.size, [&](int x, int y) { narrow[y][x] = unsigned(results[y][x]); });
        else
            forEach(tile.size, [&](int x, int y) { results[y][x] ^= zero; });
        tile.writeChannel(channel, isNarrow ? narrow.as<const uchar>() : results.as<const uchar>());
    }

    const Tile& tile;
    const int channel;
    const bool isNarrow;
    const uint64 zero; //!< the key of 0
    const Plane<uint64> keys, results;
    Mat_<uchar> presence; //!< empty if all are there
};

void forEachKeyedChannel(const Source& source, const Output& dst, const Window& window,
                         const std::function<void(const KeyedChannel&)>& filter,
                         const std::function<void(const Tile&)>& finish = {})
{
    Tiling tiling;
    tiling.tile = {std::max(256, 4 * window.size.width), std::max(128, 4 * window.faceHeight())};
    tiling.planes = 4 * window.planes;
    tiling.maxInputPixels = 1 << 18;
    tiling.nanosecondsPerSample = 20;
    forEachTile(source, dst, window, tiling, [&](const Tile& tile) {
        for (int channel = 0; channel < tile.channels; channel++)
            filter(KeyedChannel(tile, channel, source.wideInteger));
        if (finish)
            finish(tile);
    });
}

} // namespace

void rankWideIntegers(const Source& source, const Output& dst, const Window& window, const StandInFilter& filter,
                      const StandInFilter& other, const std::function<void(const Tile&)>& finish)
{
    forEachKeyedChannel(
        source, dst, window, [&](const KeyedChannel& channel) { channel.rank(filter, other); }, finish);
}

void averageWideIntegers(const Source& source, const Output& dst, const Window& window, bool keepsMissing,
                         const StandInFilter& filter)
{
    forEachKeyedChannel(source, dst, window,
                        [&](const KeyedChannel& channel) { channel.average(filter, keepsMissing); });
}

} // namespace cv::xfilter
