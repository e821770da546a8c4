# scripts/check-conda builds this with rattler-build.
package:
  name: sunward
  version: "0.2.0"

source:
  path: ..

build:
  number: 0
  script:
    env:
      SUNWARD_SOURCES: ${{ env.get("SUNWARD_SOURCES", default="") }}
    content:
      - >-
        cmake -S . -B build -G Ninja ${CMAKE_ARGS} -DSUNWARD_TESTS=OFF
        -DCMAKE_INSTALL_PREFIX="${PREFIX}" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_PREFIX_PATH="${PREFIX}"
        -DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY -DPython_EXECUTABLE="${PYTHON}"
      - cmake --build build --parallel "$(nproc)"
      - cmake --install build --strip

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake >=3.25
    - ninja
    - pkg-config
  host:
    - qt6-main
    - libgl-devel
    - libgdal-core
    # What it runs with is here too, so that GDAL and Python get versions for which that exists.
    - libgdal-jp2openjpeg
    - libgdal-netcdf
    - gdal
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
    - numpy
  run:
    - python
    - numpy
    - libgdal-jp2openjpeg
    - libgdal-netcdf
    - sqlite >=3.40
    - fonts-conda-forge
    - gdal  # gdal_edit.py, which messages recommend

tests:
  - script:
      - sunward plan "${PREFIX}/share/sunward/sample_missions/practice.json" --json | grep 'waypoints_visited.:.4'
      - sunward figure "${PREFIX}/share/sunward/sample_missions/practice.json" --out figure.png
      - python -c 'import sunward; assert sunward.Mission.practice().plan().waypoints_visited == 4'

about:
  summary: Risk-bounded traverses for a solar-powered rover at the lunar poles
  license: GPL-3.0-or-later
  license_file: LICENSE
