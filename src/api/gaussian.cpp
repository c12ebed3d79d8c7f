// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/gaussian.hpp"

#include <opencv2/imgproc.hpp>

#include "api/arguments.hpp"
#include "compat.hpp"
#include "gaussian/gaussian.hpp"

namespace cv::xfilter {
namespace {

constexpr int maxSide = 65535;

//! One side of the kernel: as given, or from sigma as in cv::GaussianBlur.
int sideFor(const Arguments& arguments, int given, const char* sigmaName, double sigma)
{
    if (ieee::isnan(sigma))
        arguments.refuse(format("%s is nan; it must be a number", sigmaName));
    if (given > 0)
        return given;
    const int sigmasPerSide = arguments.image.depth() == CV_8U ? 6 : 8;
    if (sigma <= 0 || sigma * sigmasPerSide + 1 >= maxSide + 0.5)
        arguments.refuse(format("%s is %g; to give the kernel's size it must be above 0 and at most %d", sigmaName,
                                sigma, maxSide / sigmasPerSide));
    return cvRound(sigma * sigmasPerSide + 1) | 1;
}

std::vector<double> kernelFor(int size, double sigma)
{
    // OpenCV has tables for some default kernels, but its software arithmetic is slow.
    if (sigma <= 0)
        return getGaussianKernel(size, 0, CV_64F);
    std::vector<double> kernel(size);
    double total = 0;
    for (int i = 0, radius = size / 2; i < size; i++)
        total += kernel[i] = std::exp(-0.5 * ((i - radius) / sigma) * ((i - radius) / sigma));
    for (double& weight : kernel)
        weight /= total;
    return kernel;
}

void filterGaussian(const Arguments& arguments, OutputArray dst, Size ksize, Point2d sigma, int flags)
{
    if (sigma.y <= 0)
        sigma.y = sigma.x;
    const int width = sideFor(arguments, ksize.width, "sigmaX", sigma.x),
              height = sideFor(arguments, ksize.height, "sigmaY", sigma.y);
    if (width % 2 == 0 || height % 2 == 0 || std::max(width, height) > maxSide)
        arguments.refuse(format("ksize is %dx%d; each side must be odd and at most %d, or 0 to follow from sigma",
                                ksize.width, ksize.height, maxSide));
    Mat output = arguments.createOutput(dst);
    runGaussianFilter(arguments.source(), output,
                      {averagingFor(flags), kernelFor(width, sigma.x), kernelFor(height, sigma.y), std::nullopt},
                      sigma.y > 0 ? std::min(sigma.y, 1e9) : 0.15 * height + 0.35, (flags & METHOD_APPROXIMATE) != 0);
}

} // namespace

void GaussianBlur(InputArray src, OutputArray dst, Size ksize, double sigmaX, double sigmaY, int borderType, int flags)
{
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
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    arguments.checkFlags(flags, METHOD_APPROXIMATE | missingFlags | sampleFlags);
    if (sigmaY < 0)
        arguments.refuse(format("sigmaY is %g; it must be above 0, or 0 to equal sigmaX", sigmaY));
    filterGaussian(arguments, dst, {}, {sigmaX, sigmaY}, flags);
}

} // namespace cv::xfilter
