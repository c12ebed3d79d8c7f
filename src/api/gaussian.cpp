// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/gaussian.hpp"

#include "api/instrumentation.hpp"
#include "api/planning.hpp"
#include "api/weights.hpp"
#include "compat.hpp"
#include "linear/gaussian.hpp"
#include "linear/kernels/correlation.hpp"
#include "opencv2/xfilter/kernels.hpp"
#include "opencv2/xfilter/nd.hpp"

namespace cv::xfilter {
namespace {

//! The ND functions wrap their kernels onto the array first, and so bear longer ones.
constexpr int maxFlatSide = 65535, maxArraySide = maxWindowCells - 1;
constexpr int maxOrder = 16;

//! One side of the kernel: as given, or from sigma as in cv::GaussianBlur.
int sideFor(const CallChecks& arguments, int given, const char* sigmaName, double sigma, int maxSide,
            bool isDerivative = false)
{
    if (ieee::isnan(sigma))
        arguments.refuse(format("%s is nan; it must be a number", sigmaName));
    if (given > 0)
        return given;
    const int sigmasPerSide = arguments.array.depth() == CV_8U && !isDerivative ? 6 : 8;
    if (sigma <= 0 || sigma * sigmasPerSide + 1 >= maxSide + 0.5)
        arguments.refuse(format("%s is %g; to give the kernel's size it must be above 0 and at most %d", sigmaName,
                                sigma, maxSide / sigmasPerSide));
    return cvRound(sigma * sigmasPerSide + 1) | 1;
}

void takeSides(WindowCall& call, const ArrayGaussian& gaussian)
{
    for (Axis& axis : call.axes)
    {
        axis.side = int(gaussian.kernels[axis.number].size());
        axis.anchor = axis.side / 2;
    }
}

void runGaussian(Arguments& arguments, OutputArray dst, const ArrayGaussian& gaussian)
{
    takeSides(arguments.call, gaussian);
    arguments.run(dst, gaussianOp(arguments.call, gaussian));
}

void filterGaussian(Arguments& arguments, OutputArray dst, Size ksize, Point2d sigma)
{
    if (sigma.y <= 0)
        sigma.y = sigma.x;
    const int width = sideFor(arguments, ksize.width, "sigmaX", sigma.x, maxFlatSide),
              height = sideFor(arguments, ksize.height, "sigmaY", sigma.y, maxFlatSide);
    if (width % 2 == 0 || height % 2 == 0 || std::max(width, height) > maxFlatSide)
        arguments.refuse(format("ksize is %dx%d; each side must be odd and at most %d, or 0 to follow from sigma",
                                ksize.width, ksize.height, maxFlatSide));
    const double sigmaY = sigma.y > 0 ? sigma.y : sigmaOfSide(height);
    ArrayGaussian gaussian{std::vector<std::vector<double>>(2),
                           {sigmaY, sigma.x},
                           (arguments.flags & METHOD_APPROXIMATE) != 0,
                           Frame::tiles};
    gaussian.kernels[0] = gaussianKernel(height, sigma.y);
    gaussian.kernels[1] = gaussianKernel(width, sigma.x);
    runGaussian(arguments, dst, gaussian);
}

//! The kernels of an ND function, wrapped onto the array.
ArrayGaussian gaussianFor(const Arguments& arguments, const std::vector<int>& ksize, const std::vector<double>& sigma,
                          const std::vector<int>& order = {})
{
    if (!ksize.empty())
        arguments.checkLength("ksize", ksize.size());
    ArrayGaussian job{{}, sigma, (arguments.flags & METHOD_APPROXIMATE) != 0};
    for (size_t i = 0; i < sigma.size(); i++)
    {
        const int given = ksize.empty() ? 0 : ksize[i];
        if (sigma[i] < 0 && (given == 0 || !order.empty()))
            arguments.refuse(format("sigma is %g on axis %d; it must be at least 0", sigma[i], int(i)));
        if (sigma[i] < 0)
            job.sigmas[i] = sigmaOfSide(given);
        if (given < 0 || (given > 0 && given % 2 == 0) || given > maxArraySide)
            arguments.refuse(format("ksize is %s; each side must be odd and at most %d, or 0 to follow from sigma",
                                    listed(ksize).c_str(), maxArraySide));
        const Axis& axis = arguments.call.axes[i];
        const int derivative = order.empty() ? 0 : order[i];
        if (derivative < 0 || derivative > maxOrder || (derivative > 0 && sigma[i] == 0))
            arguments.refuse(format("order is %d on axis %d; it must be in 0..%d, and 0 where sigma is", derivative,
                                    int(i), maxOrder));
        const int side = sigma[i] == 0 ? 1 : sideFor(arguments, given, "sigma", sigma[i], maxArraySide, !order.empty());
        job.kernels.push_back(derivative > 0
                                  ? gaussianDerivativeKernel(side, sigma[i], derivative)
                                  : wrappedToImage(gaussianKernel(side, sigma[i]), axis.extent, axis.border));
    }
    if (arguments.type.isWide() && !job.fitsTiles())
        arguments.refuse("sigma is too large: on several axes of unsigned 32-bit or 64-bit integers, the kernel may "
                         "have 2^28 cells");
    return job;
}

void filterGaussian(const char* function, InputArray src, OutputArray dst, const std::vector<int>& ksize,
                    const std::vector<double>& sigma, int borderType, int flags, InputArray mask, const Scalar& value)
{
    Arguments arguments(function, src,
                        arrayWindow({}, borderType, noArray(), {}, value).withoutSides(sigma.size(), "sigma"), flags,
                        mask);
    arguments.checkFlags(METHOD_APPROXIMATE | commonFlags);
    runGaussian(arguments, dst, gaussianFor(arguments, ksize, sigma));
}

} // namespace

void GaussianBlurND(InputArray src, OutputArray dst, const std::vector<int>& ksize, const std::vector<double>& sigma,
                    int borderType, int flags, InputArray mask, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterGaussian(CV_Func, src, dst, ksize, sigma, borderType, flags, mask, borderValue);
}

Frame filterGaussianAsWished(InputArray src, OutputArray dst, const std::vector<double>& sigma,
                             const FilterWindow& window, int flags, InputArray mask, Frame wish)
{
    Arguments arguments(CV_Func, src, WindowArguments(window).withoutSides(sigma.size(), "sigma"), flags, mask);
    ArrayGaussian gaussian = gaussianFor(arguments, window.size, sigma);
    gaussian.wish = wish;
    runGaussian(arguments, dst, gaussian);
    return chooseGaussianFrame(arguments.call, Volumes(arguments.call), gaussian);
}

void gaussianDerivative(InputArray src, OutputArray dst, const std::vector<double>& sigma,
                        const std::vector<int>& order, const FilterWindow& window, int ddepth, int flags,
                        InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, WindowArguments(window).withoutSides(sigma.size(), "sigma"), flags, mask);
    arguments.checkFlags(commonFlags | outputFlags | SUM_IN_DOUBLE);
    if (!window.footprint.empty() || !window.anchor.empty())
        arguments.refuse("the window of a Gaussian must have no footprint and no anchor");
    if (!order.empty())
        arguments.checkLength("order", order.size());
    const bool isDerivative = std::any_of(order.begin(), order.end(), [](int one) { return one != 0; });
    const SampleType output = arguments.outputType(ddepth, arguments.type);
    const ArrayGaussian gaussian =
        gaussianFor(arguments, window.size, sigma, isDerivative ? order : std::vector<int>());
    takeSides(arguments.call, gaussian);
    if (!isDerivative)
    {
        WindowOp op = inFinerType(gaussianOp(arguments.call, gaussian), arguments.call, output);
        if (flags & SUM_IN_DOUBLE)
            op.workingType = CV_64F;
        return arguments.run(dst, op, output);
    }
    checkNormalization(arguments, {}, true);
    if (arguments.call.boxCells() == 1)
        arguments.refuse("the kernel of a derivative must be longer than 1");
    arguments.addOutput(dst, output);
    runCorrelation(arguments.call,
                   {{}, gaussian.kernels, flags & SUM_IN_DOUBLE ? Arithmetic::inDouble : Arithmetic::floatIfEnough});
}

void gaussianFilterND(InputArray src, OutputArray dst, const std::vector<double>& sigma, int borderType, int flags,
                      InputArray mask)
{
    CV_INSTRUMENT_REGION();
    filterGaussian(CV_Func, src, dst, {}, sigma, borderType, flags, mask, {});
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
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, borderType), flags | NAN_PROPAGATE);
    arguments.checkFlags(METHOD_APPROXIMATE | (commonFlags & ~KEEP_MISSING));
    filterGaussian(arguments, dst, ksize, {sigmaX, sigmaY});
}

void gaussianFilter(InputArray src, OutputArray dst, double sigmaX, double sigmaY, int borderType, int flags,
                    InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, borderType), flags, mask);
    arguments.checkFlags(METHOD_APPROXIMATE | commonFlags);
    if (sigmaY < 0)
        arguments.refuse(format("sigmaY is %g; it must be above 0, or 0 to equal sigmaX", sigmaY));
    filterGaussian(arguments, dst, {}, {sigmaX, sigmaY});
}

} // namespace cv::xfilter
