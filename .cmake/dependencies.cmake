# The library's own dependencies, for this build and for the installed package alike.
find_package(Armadillo REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_library(WINGBEAT_OPENBLAS_LIBRARY openblas REQUIRED)

# FindArmadillo sets variables only.
if(NOT TARGET wingbeat::armadillo)
  add_library(wingbeat::armadillo INTERFACE IMPORTED GLOBAL)
  target_include_directories(wingbeat::armadillo INTERFACE ${ARMADILLO_INCLUDE_DIRS})
  target_link_libraries(wingbeat::armadillo INTERFACE ${ARMADILLO_LIBRARIES}
                                                      ${WINGBEAT_OPENBLAS_LIBRARY})
endif()
