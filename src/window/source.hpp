// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_SOURCE_HPP
#define OPENCV_XFILTER_WINDOW_SOURCE_HPP

#include <memory>

#include "compat.hpp"
#include "memory/buffer.hpp"
#include "window/copy_samples.hpp"

namespace cv::xfilter {

//! BORDER_SHRINK, for the layers that do not see the public headers.
constexpr int shrinkingBorder = 8;

inline int floorMod(int64 value, int64 period) { return int((value % period + period) % period); }

//! A segment of one axis that shows the real coordinates first, first + direction, ..., or else a constant.
struct BorderRun
{
    int first, direction, length;
    bool isReal;
};

//! The run that starts at `position` on an axis whose real part is 0..extent-1. It ends within `limit` steps.
BorderRun borderRunAt(int position, int limit, int extent, int border);

struct Borders
{
    Borders(int all) : x(all), y(all), z(all) {}
    Borders(int across, int down, int through) : x(across), y(down), z(through) {}

    bool has(int border) const { return x == border || y == border || z == border; }

    int x, y, z;
};

//! Where the planes of a volume lie, counted from the first that has outputs. A flat image is a volume of one plane.
struct PlaneLayout
{
    Range real{0, 1};
    ptrdiff_t step = 0;
    //! If set, it has each real plane, from the first on. One without data lies beyond the border that its
    //! step names.
    const View<const uchar>* table = nullptr;
};

//! An image extended without end by a border rule. Coordinates count from its top left pixel.
class ExtendedImage
{
public:
    //! `real` is the part that exists in memory; around an ROI it reaches beyond the image.
    //! `constant` is the pixel beyond a constant border. Beyond a shrinking one all is 0.
    ExtendedImage(View<const uchar> pixels, int pixelBytes, Rect real, Borders borders, const uchar* constant,
                  const PlaneLayout& layout = {});

    //! Any plane of the volume, as a flat image. The other functions see only the first.
    ExtendedImage plane(int z) const;

    const uchar* at(int x, int y) const { return pixels[y] + ptrdiff_t(x) * pixelBytes; }
    bool contains(Rect region) const
    {
        return region.x >= real.x && region.y >= real.y && region.br().x <= real.br().x && region.br().y <= real.br().y;
    }
    bool isZeroOutside() const;

    //! A part of one row: where it lies, or else gathered into `spare`.
    const uchar* row(Rect line, uchar* spare) const;
    //! Copies `bytes` bytes, from `offset` on, of each pixel in the region.
    void gather(Rect region, int offset, int bytes, View<uchar> to) const;

    const View<const uchar> pixels;
    const int pixelBytes;
    const Rect real;
    const Borders borders;
    const PlaneLayout layout;
    const decltype(&baseline::copySamples) copy = XFILTER_DISPATCH(copySamples);

private:
    void gatherRows(Range columns, BorderRun down, int offset, int bytes, View<uchar> to) const;

    const uchar* const constant;
};

//! Pixels that lie elsewhere. A Mat's header would take a small image's call a tenth of its time.
struct ImageView
{
    ImageView() = default;
    //! A lone row may have a step of 0.
    ImageView(View<const uchar> rows, Size extent, int pixelType)
        : pixels{const_cast<uchar*>(rows.data),
                 rows.step > 0 ? rows.step : ptrdiff_t(extent.width) * CV_ELEM_SIZE(pixelType)},
          size(extent), type(pixelType)
    {}
    ImageView(const Mat& image) : ImageView({image.data, ptrdiff_t(image.step[0])}, image.size(), image.type()) {}

    int depth() const { return CV_MAT_DEPTH(type); }
    int pixelBytes() const { return CV_ELEM_SIZE(type); }

    View<uchar> pixels;
    Size size;
    int type = 0;
};

//! What a volume adds to its first plane.
struct ThirdAxis
{
    int planes = 1; //!< of outputs
    PlaneLayout samples, mask;
};

//! What a filter reads: the samples, and which of them are there.
struct Source
{
    //! The pixels must outlive the Source, and the Source its planes.
    Source(const ImageView& image, Rect real, Borders borders, View<const uchar> mask = {},
           const Scalar& borderValue = Scalar(), WideInteger integers = WideInteger::none, const ThirdAxis& third = {});

    Source plane(int z) const { return {*this, z}; }
    bool mayLackSamples() const { return masked || samples.borders.has(shrinkingBorder); }
    //! The first plane's pixels at the outputs' positions.
    ImageView image() const { return {samples.pixels, size, CV_MAKETYPE(depth, channels)}; }

    const Size size;
    const int planes;
    const int depth, channels;
    const WideInteger wideInteger; //!< if set, `depth` gives only the samples' size
    const bool masked;
    const std::shared_ptr<uchar[]> constant;
    const ExtendedImage samples;
    const ExtendedImage presence; //!< a byte a pixel: 0 where masked or beyond a shrinking border

private:
    Source(const Source& volume, int z);
};

//! What a filter writes.
struct Output
{
    ImageView plane(int z) const
    {
        return {{first.pixels.data + z * planeStep, first.pixels.step}, first.size, first.type};
    }

    ImageView first;
    ptrdiff_t planeStep = 0;
};

} // namespace cv::xfilter

#endif
