// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_CONVERSION_HPP
#define OPENCV_XFILTER_CORE_CONVERSION_HPP

#include "core/call.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

//! How a float becomes an integer.
enum class Rounding
{
    nearest, //!< with ties to even; it saturates, and NaN gives 0
    asSciPy  //!< towards zero, and modulo the range
};

//! Copies an array into another type and layout. The source's steps may be zero or negative.
void convertArray(const Operand& from, const Operand& to, const PerAxis<int>& extents, int channels = 1,
                  Rounding rounding = Rounding::nearest);

void fillArray(const Operand& to, const PerAxis<int>& extents, int channels, double value);

//! The sample beyond a constant border, as the source would hold it, in any type. Without such a border it is 0.
void readConstant(const WindowCall& block, SampleType type, void* to);

//! The same for all channels of a call, in the source's type.
class BorderPixel
{
public:
    explicit BorderPixel(const WindowCall& call);
    //! Null for zeros.
    const uchar* data() const { return samples.size() > 0 ? reinterpret_cast<const uchar*>(samples.data()) : nullptr; }

private:
    AutoBuffer<double, Scalar::channels> samples{0}; //!< room for any
};

//! As convertArray(), for rows with no gaps, of two different types. The steps between rows are in bytes.
XFILTER_DECLARE_DISPATCHED(void convertRows(View<const uchar> from, SampleType fromType, View<uchar> to,
                                            SampleType toType, Size size, Rounding rounding))

//! difference = a - b, for so many samples; it may be either of them. Integers wrap round, unless it `saturates`. It
//! takes no CV_16F.
XFILTER_DECLARE_DISPATCHED(void subtractSamples(const void* a, const void* b, SampleType type, ptrdiff_t count,
                                                void* difference, bool saturates))

} // namespace cv::xfilter

#endif
