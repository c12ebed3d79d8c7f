// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/gaussian.hpp"

#ifndef XFILTER_WITHOUT_IMGPROC
#include <opencv2/imgproc.hpp>
#endif

#include "api/array_arguments.hpp"
#include "api/instrumentation.hpp"
#include "compat.hpp"
#include "gaussian/arrays.hpp"
#include "opencv2/xfilter/nd.hpp"

namespace cv::xfilter {
namespace {

//! The ND functions fold their kernels onto the array first, and so bear longer ones.
constexpr int maxFlatSide = 65535, maxArraySide = maxWindowCells - 1;

//! One side of the kernel: as given, or from sigma as in cv::GaussianBlur.
int sideFor(const CallChecks& arguments, int given, const char* sigmaName, double sigma, int maxSide)
{
    if (ieee::isnan(sigma))
        arguments.refuse(format("%s is nan; it must be a number", sigmaName));
    if (given > 0)
        return given;
    const int sigmasPerSide = arguments.array.depth() == CV_8U ? 6 : 8;
    if (sigma <= 0 || sigma * sigmasPerSide + 1 >= maxSide + 0.5)
        arguments.refuse(format("%s is %g; to give the kernel's size it must be above 0 and at most %d", sigmaName,
                                sigma, maxSide / sigmasPerSide));
    return cvRound(sigma * sigmasPerSide + 1) | 1;
}

std::vector<double> kernelFor(int size, double sigma)
{
#ifndef XFILTER_WITHOUT_IMGPROC // the Python package, which always gives a sigma
    // Which larger default kernels come from a table depends on OpenCV's version.
    if (sigma <= 0 && size > 7)
        return getGaussianKernel(size, 0, CV_64F);
#endif
    return gaussianKernel(size, sigma);
}

void filterGaussian(const Arguments& arguments, OutputArray dst, Size ksize, Point2d sigma, int flags)
{
    if (sigma.y <= 0)
        sigma.y = sigma.x;
    const int width = sideFor(arguments, ksize.width, "sigmaX", sigma.x, maxFlatSide),
              height = sideFor(arguments, ksize.height, "sigmaY", sigma.y, maxFlatSide);
    if (width % 2 == 0 || height % 2 == 0 || std::max(width, height) > maxFlatSide)
        arguments.refuse(format("ksize is %dx%d; each side must be odd and at most %d, or 0 to follow from sigma",
                                ksize.width, ksize.height, maxFlatSide));
    Mat output = arguments.createOutput(dst);
    runGaussianFilter(arguments.source(), output,
                      {averagingFor(flags), kernelFor(width, sigma.x), kernelFor(height, sigma.y)},
                      sigma.y > 0 ? std::min(sigma.y, 1e9) : 0.15 * height + 0.35, (flags & METHOD_APPROXIMATE) != 0);
}

void filterGaussian(ArrayArguments arguments, OutputArray dst, const std::vector<int>& ksize,
                    const std::vector<double>& sigma, int flags)
{
    arguments.checkFlags(flags, METHOD_APPROXIMATE | missingFlags | sampleFlags);
    if (!ksize.empty())
        arguments.checkLength("ksize", ksize.size());
    ArrayGaussian job{averagingFor(flags), {}, sigma, (flags & METHOD_APPROXIMATE) != 0};
    for (size_t i = 0; i < sigma.size(); i++)
    {
        if (sigma[i] < 0)
            arguments.refuse(format("sigma is %g on axis %d; it must be at least 0", sigma[i], int(i)));
        const int given = ksize.empty() ? 0 : ksize[i];
        if (given < 0 || (given > 0 && given % 2 == 0) || given > maxArraySide)
            arguments.refuse(format("ksize is %s; each side must be odd and at most %d, or 0 to follow from sigma",
                                    listed(ksize).c_str(), maxArraySide));
        Axis& axis = arguments.axes[i];
        const int side = sigma[i] == 0 ? 1 : sideFor(arguments, given, "sigma", sigma[i], maxArraySide);
        job.kernels.push_back(
            foldedToImage(gaussianKernel(side, sigma[i]), axis.extent, arguments.borderType & ~BORDER_ISOLATED));
        axis.side = int(job.kernels.back().size());
        axis.anchor = axis.side / 2;
    }

    if (arguments.wideInteger != WideInteger::none && !job.fitsTiles())
        arguments.refuse("sigma is too large: on several axes of unsigned 32-bit or 64-bit integers, the kernel may "
                         "have 2^28 cells");
    // Only the engine for planes has the approximation's constant cost.
    const auto spanned = std::count_if(arguments.axes.begin(), arguments.axes.end(), std::mem_fn(&Axis::isSpanned));
    std::optional<LineJob> separable;
    if (!job.mayApproximate || spanned > 2 || !job.fitsTiles())
        separable = {LineJob::Kind::weightedMean, job.averaging.propagatesNan, job.averaging.keepsMissing, nullptr,
                     job.kernels};
    arguments.run(dst, separable, [&](const Volumes& volumes) { job.run(volumes); });
}

} // namespace

void GaussianBlurND(InputArray src, OutputArray dst, const std::vector<int>& ksize, const std::vector<double>& sigma,
                    int borderType, int flags, InputArray mask, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterGaussian({CV_Func, src, "sigma", sigma.size(), borderType, flags, mask, borderValue}, dst, ksize, sigma,
                   flags);
}

void gaussianFilterND(InputArray src, OutputArray dst, const std::vector<double>& sigma, int borderType, int flags,
                      InputArray mask)
{
    CV_INSTRUMENT_REGION();
    filterGaussian({CV_Func, src, "sigma", sigma.size(), borderType, flags, mask, Scalar()}, dst, {}, sigma, flags);
}

void GaussianBlur(InputArray src, OutputArray dst, Size ksize, double sigmaX, double sigmaY, int borderType, int flags)
{
    CV_INSTRUMENT_REGION();
    // A hint allows an approximation, but asks for none.
    flags = isAlgorithmHint(flags) ? 0 : flags;
    const IdleAxes idle(src, borderType);
    ksize = Size(idle.x ? 1 : ksize.width, idle.y ? 1 : ksize.height);
    if (ksize == Size(1, 1) && flags == 0 && copyImage(src, dst))
        return;
    const Arguments arguments(CV_Func, src, borderType, noArray(), flags);
    arguments.checkFlags(flags, METHOD_APPROXIMATE | NAN_PROPAGATE | sampleFlags);
    filterGaussian(arguments, dst, ksize, {sigmaX, sigmaY}, flags | NAN_PROPAGATE);
}

void gaussianFilter(InputArray src, OutputArray dst, double sigmaX, double sigmaY, int borderType, int flags,
                    InputArray mask)
{
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    arguments.checkFlags(flags, METHOD_APPROXIMATE | missingFlags | sampleFlags);
    if (sigmaY < 0)
        arguments.refuse(format("sigmaY is %g; it must be above 0, or 0 to equal sigmaX", sigmaY));
    filterGaussian(arguments, dst, {}, {sigmaX, sigmaY}, flags);
}

} // namespace cv::xfilter
