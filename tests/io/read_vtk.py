"""Prints what VTK's own readers find in a data set or a .pvd file, for the tests to compare.

Names are printed as the hexadecimal digits of their UTF-8, and numbers as those of their bits.
"""
import os
import struct
import sys

from vtkmodules import vtkIOXML
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIOXMLParser import vtkXMLDataParser

READERS = {
    ".vti": vtkIOXML.vtkXMLImageDataReader,
    ".pvti": vtkIOXML.vtkXMLPImageDataReader,
    ".vtr": vtkIOXML.vtkXMLRectilinearGridReader,
    ".pvtr": vtkIOXML.vtkXMLPRectilinearGridReader,
}


def bits(*numbers):
    return struct.pack(f"{len(numbers)}d", *numbers).hex()


def print_dataset(path):
    reader = READERS[os.path.splitext(path)[1]]()
    reader.SetFileName(path)
    reader.Update()
    dataset = reader.GetOutput()
    dim = dataset.GetDataDimension()
    print("cells", *(points - 1 for points in dataset.GetDimensions()[:dim]))
    if dataset.IsA("vtkImageData"):
        print("origin", bits(*dataset.GetOrigin()[:dim]))
        print("spacing", bits(*dataset.GetSpacing()[:dim]))
    else:
        axes = dataset.GetXCoordinates(), dataset.GetYCoordinates(), dataset.GetZCoordinates()
        for faces in axes[:dim]:
            print("faces", memoryview(faces).tobytes().hex())
    for index in range(dataset.GetCellData().GetNumberOfArrays()):
        array = dataset.GetCellData().GetArray(index)
        print("name", array.GetName().encode().hex())
        print("components", array.GetNumberOfComponents())
        print("values", memoryview(array).tobytes().hex())


def print_series(path):
    """VTK leaves the reader of series to ParaView, which builds it on this parser."""
    parser = vtkXMLDataParser()
    parser.SetFileName(path)
    if not parser.Parse() or parser.GetRootElement().GetAttribute("type") != "Collection":
        sys.exit(f"{path} is no collection")
    frames = parser.GetRootElement().FindNestedElementWithName("Collection")
    for index in range(frames.GetNumberOfNestedElements()):
        frame = frames.GetNestedElement(index)
        print("time", bits(float(frame.GetAttribute("timestep"))))
        print_dataset(os.path.join(os.path.dirname(path), frame.GetAttribute("file")))


complaints = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(complaints)
(print_series if sys.argv[1].endswith(".pvd") else print_dataset)(sys.argv[1])
sys.exit(complaints.GetOutput() or 0)
