// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

import org.opencv.core.Core;
import org.opencv.core.CvType;
import org.opencv.core.Mat;
import org.opencv.core.MatOfInt;
import org.opencv.core.Scalar;
import org.opencv.xfilter.Xfilter;

/** Removes a spike from 16-bit samples with a 15x15 median, which Imgproc.medianBlur refuses. */
public class RemoveSpike {
    public static void main(String[] args) {
        System.loadLibrary(Core.NATIVE_LIBRARY_NAME);
        Mat image = new Mat(40, 60, CvType.CV_16UC1, new Scalar(1000));
        image.put(20, 30, 60000);

        Mat clean = new Mat();
        Xfilter.medianBlur(image, clean, 15);
        Mat mean = new Mat();
        Xfilter.meanFilterND(image, mean, new MatOfInt(2, 5));

        double median = clean.get(20, 30)[0], average = mean.get(20, 30)[0];
        System.out.printf("On %s, the spike of 60000 has the median %.0f and the mean %.0f%n",
                          Xfilter.getInstructionSet(), median, average);
        System.exit(median == 1000 && average == 6900 ? 0 : 1);
    }
}
