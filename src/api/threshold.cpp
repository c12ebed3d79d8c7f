// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/threshold.hpp"

#include "api/arguments.hpp"
#include "api/instrumentation.hpp"

#include "linear/gaussian.hpp"
#include "threshold/threshold.hpp"

namespace cv::xfilter {

namespace {

void checkThreshold(Arguments& arguments, int blockSize, std::initializer_list<std::pair<const char*, double>> numbers)
{
    constexpr int maxSide = 4095;
    if (arguments.array.channels() > 1)
        arguments.refuse(format("src is %s; it must have one channel", typeToString(arguments.array.type()).c_str()));
    if (blockSize % 2 != 1 || blockSize < 3 || blockSize > maxSide)
        arguments.refuse(format("blockSize is %d; it must be odd, and in 3..%d", blockSize, maxSide));
    for (const auto& [name, number] : numbers)
        if (!ieee::isfinite(number))
            arguments.refuse(format("%s is %g; it must be finite", name, number));
    arguments.setSides({blockSize, blockSize}, {});
}

} // namespace

void adaptiveThreshold(InputArray src, OutputArray dst, double maxValue, int adaptiveMethod, int thresholdType,
                       int blockSize, double C)
{
    CV_INSTRUMENT_REGION();
    constexpr int byMean = 0, byGaussian = 1; // as in cv::AdaptiveThresholdTypes
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, BORDER_REPLICATE | BORDER_ISOLATED));
    checkThreshold(arguments, blockSize, {{"maxValue", maxValue}, {"C", C}});
    if (adaptiveMethod != byMean && adaptiveMethod != byGaussian)
        arguments.refuse(format(
            "adaptiveMethod is %d; ADAPTIVE_THRESH_MEAN_C and ADAPTIVE_THRESH_GAUSSIAN_C are allowed", adaptiveMethod));
    if (thresholdType < 0 || thresholdType > int(Comparison::binaryInverted))
        arguments.refuse(format("thresholdType is %d; THRESH_BINARY and THRESH_BINARY_INV are allowed", thresholdType));
    arguments.addOutput(dst, CV_8U);

    const MeanThreshold job{Comparison(thresholdType) == Comparison::binaryInverted, C,
                            saturate_cast<uchar>(std::clamp(maxValue, 0., 255.))};
    if (adaptiveMethod == byMean)
        return runMeanThreshold(arguments.call, meanOp(), job);
    const std::vector<double> kernel = gaussianKernel(blockSize, 0);
    const ArrayGaussian gaussian{
        {kernel, kernel}, {sigmaOfSide(blockSize), sigmaOfSide(blockSize)}, false, Frame::tiles};
    WindowOp means = gaussianOp(arguments.call, gaussian);
    // OpenCV's short kernels are fractions that often give a tie, which it rounds to even.
    constexpr int longestTable = 9;
    if (blockSize <= longestTable && arguments.type.isInteger() && arguments.type.fitsFloat())
        means.workingType = CV_32F;
    runMeanThreshold(arguments.call, means, job);
}

void niBlackThreshold(InputArray src, OutputArray dst, double maxValue, int type, int blockSize, double k,
                      int binarizationMethod, double r)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, BORDER_REPLICATE));
    checkThreshold(arguments, blockSize, {{"maxValue", maxValue}, {"k", k}, {"r", r}});
    constexpr int flagsOfGlobalLevels = 8 | 16; // THRESH_OTSU and THRESH_TRIANGLE, which ximgproc ignores too
    const int comparison = type & ~flagsOfGlobalLevels;
    if (comparison < 0 || comparison > int(Comparison::toZeroInverted))
        arguments.refuse(
            format("type is %d; it must be one of cv::ThresholdTypes, from THRESH_BINARY to THRESH_TOZERO_INV", type));
    if (binarizationMethod < BINARIZATION_NIBLACK || binarizationMethod > BINARIZATION_NICK)
        arguments.refuse(format("binarizationMethod is %d; it must be one of cv::xfilter::LocalBinarizationMethods",
                                binarizationMethod));
    if (binarizationMethod == BINARIZATION_SAUVOLA && r == 0)
        arguments.refuse("r is 0; Sauvola's method divides by it");
    arguments.addOutput(dst, CV_8U);
    runDeviationThreshold(arguments.call, {Binarization(binarizationMethod), Comparison(comparison),
                                           saturate_cast<uchar>(std::clamp(maxValue, 0., 255.)), k, r});
}

} // namespace cv::xfilter
