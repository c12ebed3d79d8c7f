// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_PERF_PERF_PRECOMP_HPP
#define OPENCV_XFILTER_PERF_PERF_PRECOMP_HPP

#include "opencv2/ts.hpp"
#include "opencv2/xfilter.hpp"

namespace opencv_test {

namespace xf = cv::xfilter;
using testing::Combine;
using testing::Values;

const Size benchmarkSize(2048, 1024);

enum
{
    PHOTO, //!< the file named by XFILTER_PERF_IMAGE, or else a drawn scene
    NOISE,
    CONSTANT,
    TWO_VALUED,
    RAMP,
    TWELVE_BITS,
    EDGES,
    HOLES, //!< a photo of which 7% is NaN
    PAGE,
    SKY
};
CV_ENUM(Picture, PHOTO, NOISE, CONSTANT, TWO_VALUED, RAMP, TWELVE_BITS, EDGES, HOLES, PAGE, SKY)

enum
{
    OPENCV,
    XFILTER
};
CV_ENUM(Library, OPENCV, XFILTER)

Mat makePicture(int picture, Size size, int type);

//! Leaves out 7% of the pixels, at random.
inline Mat makeMask(Size size) { return makePicture(NOISE, size, CV_32F) > 0.07; }

//! Puts the largest error and the RMSE in the report.
void recordError(const Mat& approximate, const Mat& exact);

namespace {

/** The parameters are the image's size, its type, the picture, the window's side, and then the test's own.

A test's cases named "Main" are those that scripts/perf runs without --all. It pairs the cases that differ only in their
Library, which comes last so that they run in turn.
*/
template <typename... Own>
class FilterTest : public perf::TestBaseWithParam<tuple<Size, perf::MatType, Picture, int, Own...>>
{
protected:
    void SetUp() override
    {
        perf::TestBase::SetUp();
        src = makePicture(picture, get<0>(this->GetParam()), get<1>(this->GetParam()));
        dst = src.clone();
        this->RecordProperty("isa", xf::getInstructionSet());
    }

    int lastParameter() const { return get<sizeof...(Own) + 3>(this->GetParam()); }

    //! OpenCV 5's perf tests cannot declare a volume.
    static Mat asImage(const Mat& array)
    {
        return array.dims <= 2 ? array : array.reshape(0, {array.size[0], int(array.total(1))});
    }

    template <typename Filter> void measure(Filter filter)
    {
        Mat input = asImage(src), output = asImage(dst);
        this->declare.in(input).out(output);
        for (; this->next() && this->startTimer(); this->stopTimer())
            filter();
        SANITY_CHECK_NOTHING();
    }

    //! Times the call of the Library that the case names. A call that OpenCV refuses is skipped, and marked so.
    template <typename Theirs, typename Ours> void compare(const char* theirName, Theirs theirs, Ours ours)
    {
        if (lastParameter() == XFILTER)
        {
            ours(); // as OpenCV's is tried once before it is timed
            return measure(ours);
        }
        this->RecordProperty("opencv_function", theirName);
        try
        {
            theirs();
        }
        catch (const cv::Exception& error)
        {
            if (error.code == Error::StsNoMem)
                throw;
            this->RecordProperty("refused", error.err);
            throw SkipTestException(cv::format("%s refuses this call", theirName));
        }
        measure(theirs);
    }

    Mat src, dst;
    const Picture picture = get<2>(this->GetParam());
    const int side = get<3>(this->GetParam());
    const Size ksize{side, side};
};

} // namespace
} // namespace opencv_test

#endif
