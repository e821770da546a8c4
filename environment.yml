# What scripts/run and scripts/test install without root, or on a Linux other than Debian.
name: sunward
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To build
  - c-compiler
  - cxx-compiler
  - cmake >=3.25
  - ninja
  - pkg-config
  - qt6-main
  - libgl-devel
  - libgdal-core
  - sqlite >=3.40  # Older ones overwrite the library that GDAL needs.
  - eigen
  - libhwy
  - tbb-devel
  - openssl
  - libiconv
  - nlohmann_json
  - yaml-cpp
  - cli11
  - fmt
  - python >=3.11
  - pybind11
  # To run
  - libgdal-jp2openjpeg
  - libgdal-netcdf
  - fonts-conda-forge
  - numpy
  - gdal  # gdal_edit.py, which messages recommend
  # To test
  - rapidcheck
  - benchmark
  - jsonschema
  - pytest
  - pandas
  - rasterio
  - parallel
  - poppler
