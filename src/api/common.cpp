// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/common.hpp"

#include "api/instrumentation.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

Mat getDisc(double radius)
{
    CV_INSTRUMENT_REGION();
    if (!(radius >= 0 && radius < 2048))
        CV_Error(Error::StsBadArg, format("radius is %g; it must be at least 0 and below 2048", radius));
    const int reach = int(radius);
    Mat disc(2 * reach + 1, 2 * reach + 1, CV_8UC1);
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++)
            disc.at<uchar>(reach + dy, reach + dx) = dx * dx + dy * dy <= radius * radius;
    return disc;
}

Mat getBall(double radius)
{
    CV_INSTRUMENT_REGION();
    if (!(radius >= 0 && radius < 128))
        CV_Error(Error::StsBadArg, format("radius is %g; it must be at least 0 and below 128", radius));
    const int reach = int(radius);
    Mat ball(std::vector<int>(3, 2 * reach + 1), CV_8UC1);
    uchar* cell = ball.data;
    for (int dz = -reach; dz <= reach; dz++)
        for (int dy = -reach; dy <= reach; dy++)
            for (int dx = -reach; dx <= reach; dx++)
                *cell++ = dx * dx + dy * dy + dz * dz <= radius * radius;
    return ball;
}

String getInstructionSet() { return nameOf(currentIsa()); }

} // namespace cv::xfilter
