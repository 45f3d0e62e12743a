# Everything that `make reproduce`, `make`, `pip install .` and `make test` need, without root.
name: wingbeat
channels: [conda-forge, nodefaults]
dependencies:
  # The library and the paper
  - gcc_linux-64=15
  - gxx_linux-64=15
  - gcc
  - gxx
  - sysroot_linux-64=2.28 # The oldest glibc that the programs run on.
  - make>=4.3
  - cmake
  - ninja
  - ccache
  - armadillo
  - openblas
  - libblas=*=*openblas
  - fmt
  - udunits2
  - gnuplot
  # The command
  - cli11
  - eccodes
  - libnetcdf
  - nlohmann_json
  - openmpi
  - tomlplusplus
  # The Python module
  - python>=3.11
  - numpy
  - pip
  - pybind11
  # The tests
  - cdo
  - cfgrib
  - gfortran
  - git
  - gmock
  - gtest
  - netcdf4
  - pytest
  - scipy
  - xarray
