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

CV_EXPORTS_W void medianOfFrames(CV_ND InputArrayOfArrays frames, CV_ND OutputArray dst, int flags = 0);

#endif

} // namespace xfilter
} // namespace cv

#endif
