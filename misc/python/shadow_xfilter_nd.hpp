// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MISC_PYTHON_SHADOW_XFILTER_ND_HPP
#define OPENCV_XFILTER_MISC_PYTHON_SHADOW_XFILTER_ND_HPP

// Only OpenCV's Python generator reads this file. cv2 takes a volume's last axis as channels, and from 5.1 on refuses
// one that is too long for that. It then tries these overloads, whose arrays have no channels.

#include "opencv2/xfilter.hpp"

namespace cv {
namespace xfilter {

// The generators that do not know CV_ND skip both branches.
#if 0
#else

CV_EXPORTS_W void medianFilterND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize,
                                 int borderType = BORDER_REPLICATE, int flags = 0, CV_ND InputArray mask = noArray(),
                                 CV_ND InputArray footprint = noArray(),
                                 const std::vector<int>& anchor = std::vector<int>(),
                                 const Scalar& borderValue = Scalar());

CV_EXPORTS_W void percentileFilterND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize,
                                     double percentile, int borderType = BORDER_REPLICATE, int flags = 0,
                                     CV_ND InputArray mask = noArray(), CV_ND InputArray footprint = noArray(),
                                     const std::vector<int>& anchor = std::vector<int>(),
                                     const Scalar& borderValue = Scalar());

CV_EXPORTS_W void rankFilterND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize, int rank,
                               int borderType = BORDER_REPLICATE, int flags = 0, CV_ND InputArray mask = noArray(),
                               CV_ND InputArray footprint = noArray(),
                               const std::vector<int>& anchor = std::vector<int>(),
                               const Scalar& borderValue = Scalar());

CV_EXPORTS_W void minFilterND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize,
                              int borderType = BORDER_REPLICATE, int flags = 0, CV_ND InputArray mask = noArray(),
                              CV_ND InputArray footprint = noArray(),
                              const std::vector<int>& anchor = std::vector<int>(),
                              const Scalar& borderValue = Scalar());

CV_EXPORTS_W void maxFilterND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize,
                              int borderType = BORDER_REPLICATE, int flags = 0, CV_ND InputArray mask = noArray(),
                              CV_ND InputArray footprint = noArray(),
                              const std::vector<int>& anchor = std::vector<int>(),
                              const Scalar& borderValue = Scalar());

CV_EXPORTS_W void meanFilterND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize,
                               int borderType = BORDER_REPLICATE, int flags = 0, CV_ND InputArray mask = noArray(),
                               CV_ND InputArray footprint = noArray(),
                               const std::vector<int>& anchor = std::vector<int>(),
                               const Scalar& borderValue = Scalar());

CV_EXPORTS_W void gaussianFilterND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<double>& sigma,
                                   int borderType = BORDER_REPLICATE, int flags = 0, CV_ND InputArray mask = noArray());

CV_EXPORTS_W void GaussianBlurND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize,
                                 const std::vector<double>& sigma, int borderType = BORDER_REPLICATE, int flags = 0,
                                 CV_ND InputArray mask = noArray(), const Scalar& borderValue = Scalar());

CV_EXPORTS_W void removeOutliersND(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<int>& ksize,
                                   double threshold, int kinds = OUTLIERS_BOTH, int borderType = BORDER_REPLICATE,
                                   int flags = 0, CV_ND InputArray mask = noArray(),
                                   CV_ND InputArray footprint = noArray());

CV_EXPORTS_W void medianOfFrames(CV_ND InputArrayOfArrays frames, CV_ND OutputArray dst, int flags = 0,
                                 CV_ND InputArrayOfArrays masks = noArray(), int minCount = 1);

CV_EXPORTS_W void statisticFilter(CV_ND InputArray src, CV_ND OutputArray dst, int statistic,
                                  const FilterWindow& window, int ddepth = -1, int flags = 0,
                                  CV_ND InputArray mask = noArray());

CV_EXPORTS_W void orderFilter(CV_ND InputArray src, CV_ND OutputArray dst, double order, const FilterWindow& window,
                              int scale = ORDER_PERCENTILE, int ddepth = -1, int flags = 0,
                              CV_ND InputArray mask = noArray());

CV_EXPORTS_W void varianceFilter(CV_ND InputArray src, CV_ND OutputArray dst, const FilterWindow& window, int ddof = 0,
                                 int ddepth = -1, int flags = 0, CV_ND InputArray mask = noArray());

CV_EXPORTS_W void meanStdDevFilter(CV_ND InputArray src, CV_ND OutputArray mean, CV_ND OutputArray stddev,
                                   const FilterWindow& window, int ddof = 0, int ddepth = -1, int flags = 0,
                                   CV_ND InputArray mask = noArray());

CV_EXPORTS_W void quantileFilter(CV_ND InputArray src, CV_ND OutputArrayOfArrays dst,
                                 const std::vector<double>& quantiles, const FilterWindow& window,
                                 int interpolation = QUANTILE_LINEAR, int ddepth = -1, int flags = 0,
                                 CV_ND InputArray mask = noArray());

CV_EXPORTS_W void madFilter(CV_ND InputArray src, CV_ND OutputArray dst, const FilterWindow& window, double factor = 1,
                            int ddepth = -1, int flags = 0, CV_ND InputArray mask = noArray());

CV_EXPORTS_W void hampelFilter(CV_ND InputArray src, CV_ND OutputArray dst, const FilterWindow& window,
                               double nSigmas = 3, int flags = 0, CV_ND InputArray mask = noArray(),
                               CV_ND OutputArray outliers = noArray(), double minThreshold = 0);

CV_EXPORTS_W void correlate(CV_ND InputArray src, CV_ND OutputArray dst, CV_ND InputArray kernel,
                            const FilterWindow& window, int ddepth = -1, int flags = 0,
                            CV_ND InputArray mask = noArray());

CV_EXPORTS_W void correlateSeparable(CV_ND InputArray src, CV_ND OutputArray dst, CV_ND InputArrayOfArrays kernels,
                                     const FilterWindow& window, int ddepth = -1, int flags = 0,
                                     CV_ND InputArray mask = noArray());

CV_EXPORTS_W void gaussianDerivative(CV_ND InputArray src, CV_ND OutputArray dst, const std::vector<double>& sigma,
                                     const std::vector<int>& order, const FilterWindow& window, int ddepth = -1,
                                     int flags = 0, CV_ND InputArray mask = noArray());

CV_EXPORTS_W void morphologyFilter(CV_ND InputArray src, CV_ND OutputArray dst, int op, const FilterWindow& window,
                                   int iterations = 1, int ddepth = -1, int flags = 0,
                                   CV_ND InputArray mask = noArray(), CV_ND InputArray heights = noArray());

CV_EXPORTS_W void binaryMorphologyFilter(CV_ND InputArray src, CV_ND OutputArray dst, int op,
                                         const FilterWindow& window, int iterations = 1,
                                         CV_ND InputArray mayChange = noArray(), int trueValue = 255);

#endif

} // namespace xfilter
} // namespace cv

#endif
