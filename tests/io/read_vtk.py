"""Prints what VTK's own readers find in a .vti, .pvti or .pvd file, for the tests to compare.

Names are printed as the hexadecimal digits of their UTF-8, and numbers as those of their bits.
"""
import os
import struct
import sys

from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPImageDataReader
from vtkmodules.vtkIOXMLParser import vtkXMLDataParser


def bits(*numbers):
    return struct.pack(f"{len(numbers)}d", *numbers).hex()


def print_image(path):
    reader = vtkXMLPImageDataReader() if path.endswith(".pvti") else vtkXMLImageDataReader()
    reader.SetFileName(path)
    reader.Update()
    image = reader.GetOutput()
    dim = image.GetDataDimension()
    print("cells", *(points - 1 for points in image.GetDimensions()[:dim]))
    print("origin", bits(*image.GetOrigin()[:dim]))
    print("spacing", bits(*image.GetSpacing()[:dim]))
    for index in range(image.GetCellData().GetNumberOfArrays()):
        array = image.GetCellData().GetArray(index)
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
        print_image(os.path.join(os.path.dirname(path), frame.GetAttribute("file")))


complaints = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(complaints)
(print_series if sys.argv[1].endswith(".pvd") else print_image)(sys.argv[1])
sys.exit(complaints.GetOutput() or 0)
