// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/wide_integers.hpp"

#include "tile/tiling.hpp"

namespace cv::xfilter {
namespace {

//! One channel of a tile as keys: unsigned numbers in the samples' order, with their differences and parities.
template <typename Key> class KeyedChannel
{
    static constexpr bool isNarrow = sizeof(Key) == 4;

public:
    KeyedChannel(const Tile& target, int index, WideInteger integers)
        : tile(target), channel(index), zero(integers == WideInteger::signed64 ? ~(~Key(0) >> 1) : 0),
          samples(tile.inputSize), results(tile.size)
    {
        if (!tile.isComplete())
        {
            presence.create(tile.inputSize);
            tile.readPresence({presence.data, ptrdiff_t(presence.step[0])});
        }
    }

    void rank(const RecodedFilter& filter, const RecodedFilter& other) const
    {
        if (rankByOffsets<int>(filter, other))
            return;
        if constexpr (!isNarrow)
            if (!rankByOffsets<double>(filter, other))
            {
                read();
                const Plane<int> codes(tile.inputSize);
                const std::vector<uint64> table = sortIntoCodes(codes);
                rankCodes<int, int>(filter, other, codes, [&](int code) { return table[code]; });
            }
    }

    void average(const RecodedFilter& filter) const
    {
        read();
        const Plane<double> distances(tile.size); // of each result from the origin that it was measured from
        forEach(tile.size, [&](int x, int y) { distances[y][x] = HUGE_VAL; });
        std::vector<uint64> keys;
        forEach(tile.inputSize, [&](int x, int y) {
            if (isThere(x, y))
                keys.push_back(keyAt(x, y));
        });
        const Point anchor = tile.window.anchor;
        forEachOutput([&](int x, int y) { results[y][x] = samples[y + anchor.y][x + anchor.x]; });
        if (keys.empty())
            return write();
        const auto [least, most] = std::minmax_element(keys.begin(), keys.end());
        const uint64 low = *least, high = *most;

        // Small numbers are measured from 0, and those far from it, such as timestamps, from their median.
        std::vector<uint64> origins{std::clamp<uint64>(zero, low, high)};
        const auto farOnes = std::partition(keys.begin(), keys.end(),
                                            [&](uint64 key) { return std::abs(offsetFrom(origins[0], key)) < 0x1p44; });
        if (farOnes != keys.end())
        {
            const auto median = farOnes + (keys.end() - farOnes) / 2;
            std::nth_element(farOnes, median, keys.end());
            origins.push_back(*median);
        }
        const Plane<double> offsets(tile.inputSize), means(tile.size);
        for (uint64 origin : origins)
        {
            origin &= ~uint64(1); // so that ties round to even
            forEach(tile.inputSize, [&](int x, int y) { offsets[y][x] = offsetFrom(origin, keyAt(x, y)); });
            run<double>(filter, offsets, means, CV_64F);
            forEachOutput([&](int x, int y) {
                const double mean = std::nearbyint(means[y][x]);
                if (!(std::abs(mean) < distances[y][x]))
                    return;
                distances[y][x] = std::abs(mean);
                const uint64 key = mean >= offsetFrom(origin, high)  ? high
                                   : mean <= offsetFrom(origin, low) ? low
                                   : mean >= 0                       ? origin + uint64(mean)
                                                                     : origin - uint64(-mean);
                results[y][x] = Key(key ^ zero);
            });
        }
        write();
    }

private:
    template <typename Visit> static void forEach(Size size, Visit visit)
    {
        for (int y = 0; y < size.height; y++)
            for (int x = 0; x < size.width; x++)
                visit(x, y);
    }

    void read() const { tile.readChannel(channel, samples.template as<uchar>()); }
    const Key* rowAt(int y) const
    {
        return reinterpret_cast<const Key*>(tile.channelRow(channel, y, reinterpret_cast<uchar*>(samples.data)));
    }
    uint64 keyAt(int x, int y) const { return samples[y][x] ^ zero; }
    bool isThere(int x, int y) const { return presence.empty() || presence(y, x) != 0; }

    static double offsetFrom(uint64 origin, uint64 key)
    {
        return key >= origin ? double(key - origin) : -double(origin - key);
    }

    template <typename Visit> void forEachOutput(Visit visit) const
    {
        forEach(tile.size, [&](int x, int y) {
            if (tile.window.isOutputRow(y, tile.size.height))
                visit(x, y);
        });
    }

    //! Numbers the distinct keys in rising order, and returns them.
    std::vector<uint64> sortIntoCodes(View<int> codes) const
    {
        std::vector<std::pair<uint64, int*>> order;
        order.reserve(tile.inputSize.area());
        forEach(tile.inputSize, [&](int x, int y) { order.emplace_back(keyAt(x, y), &codes[y][x]); });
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

    /** Takes the keys' offsets from one near the first as samples of T, if they all fit. The bits of positive doubles
    are in the order of their values, so those hold 62-bit offsets. */
    template <typename T> bool rankByOffsets(const RecodedFilter& filter, const RecodedFilter& other) const
    {
        using Code = std::conditional_t<std::is_same_v<T, int>, unsigned, uint64>;
        constexpr int bits = std::is_same_v<T, int> ? 32 : 62;
        constexpr uint64 half = uint64(1) << (bits - 1); // as a code, the least int, or a double of 1e-154
        const Key origin = Key(isNarrow ? 0 : std::clamp<uint64>(*rowAt(0) ^ zero, half, ~half + 1) - half),
                  shift = zero - origin;
        const Plane<Code> codes(tile.inputSize);
        for (int y = 0, width = tile.inputSize.width; y < tile.inputSize.height; y++)
        {
            const Key* __restrict from = rowAt(y);
            Code* __restrict to = codes[y];
            Key all = 0;
            for (int x = 0; x < width; x++)
            {
                all |= from[x] + shift;
                to[x] = Code(from[x] + shift + half);
            }
            if (uint64(all) >> bits != 0)
                return false;
        }
        rankCodes<T, Code>(filter, other, codes, [=](Code code) { return origin + Code(code - half); });
        return true;
    }

    //! The engines see the codes as samples of T.
    template <typename T, typename Code, typename Decode>
    void rankCodes(const RecodedFilter& filter, const RecodedFilter& other, View<Code> codes, Decode decode) const
    {
        const Plane<Code> first(tile.size), second(other ? tile.size : Size(1, 1));
        run<Code>(filter, codes, first, DataType<T>::depth);
        if (other)
            run<Code>(other, codes, second, DataType<T>::depth);
        // An empty window gives NaN in doubles, and must give its own pixel.
        if (const Point anchor = tile.window.anchor; std::is_same_v<T, double> && !presence.empty())
            forEach(tile.size, [&](int x, int y) {
                constexpr uint64 infinity = 0x7ff0000000000000;
                if (tile.window.isOutputRow(y, tile.size.height) && uint64(first[y][x]) > infinity)
                    first[y][x] = (other ? second : first)[y][x] = codes[y + anchor.y][x + anchor.x];
            });
        for (int y = 0, width = tile.size.width; y < tile.size.height; y++)
        {
            if (!tile.window.isOutputRow(y, tile.size.height))
                continue;
            const Code* __restrict upper = first[y], * __restrict lower = other ? second[y] : upper;
            Key* __restrict to = tile.channels == 1 ? tile.output<Key>()[y] : results[y];
            const Key sign = zero;
            for (int x = 0; !other && x < width; x++)
                to[x] = Key(decode(upper[x])) ^ sign;
            for (int x = 0; other && x < width; x++)
            {
                const Key a = Key(decode(upper[x])), b = Key(decode(lower[x]));
                to[x] = ((a & b) + (a ^ b) / 2) ^ sign;
            }
        }
        if (tile.channels > 1)
            write();
    }

    template <typename T> void run(const RecodedFilter& filter, View<T> input, View<T> output, int depth) const
    {
        const ScratchImage image(tile.window, tile.size, input.template as<const uchar>(), depth,
                                 {presence.data, ptrdiff_t(presence.step[0])}, output.template as<uchar>(), depth);
        filter(image.volume(), tile.window);
    }

    void write() const { tile.writeChannel(channel, results.template as<const uchar>()); }

    const Tile& tile;
    const int channel;
    const Key zero; //!< the key of 0
    const Plane<Key> samples, results;
    Mat_<uchar> presence; //!< empty if all are there
};

template <typename Filter>
void forEachKeyedChannel(const WindowCall& volume, const Window& window, Filter filter,
                         const std::function<void(const Tile&)>& finish = {}, DirectFilter direct = nullptr)
{
    Tiling tiling;
    tiling.tile = {std::max({256, 4 * window.size.width, (1 << 14) / volume.size().height}),
                   std::max(128, 4 * window.sliceHeight())};
    tiling.planes = 4 * window.planes;
    tiling.maxInputPixels = 1 << 18;
    tiling.nanosecondsPerSample = 20;
    if (direct)
        tiling = tilingOfRows(volume.size().width, volume.pixelBytes(), 1);
    forEachTile(volume, window, tiling, [&](const Tile& tile) {
        const bool isDone = direct && direct(tile);
        for (int channel = 0; !isDone && channel < tile.channels; channel++)
            volume.src.type.wide == WideInteger::unsigned32
                ? filter(KeyedChannel<unsigned>(tile, channel, volume.src.type.wide))
                : filter(KeyedChannel<uint64>(tile, channel, volume.src.type.wide));
        if (finish)
            finish(tile);
    });
}

} // namespace

void rankWideIntegers(const WindowCall& volume, const Window& window, const RecodedFilter& filter,
                      const RecodedFilter& other, const std::function<void(const Tile&)>& finish, DirectFilter direct)
{
    forEachKeyedChannel(
        volume, window, [&](const auto& channel) { channel.rank(filter, other); }, finish, direct);
}

void averageWideIntegers(const WindowCall& volume, const Window& window, const RecodedFilter& filter)
{
    forEachKeyedChannel(volume, window, [&](const auto& channel) { channel.average(filter); });
}

} // namespace cv::xfilter
