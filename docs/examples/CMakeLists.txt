# A project of your own that uses wingbeat: an installed one, or the one at -DWINGBEAT_URL=...
cmake_minimum_required(VERSION 3.21)
project(first LANGUAGES CXX)

if(WINGBEAT_URL)
  include(FetchContent)
  FetchContent_Declare(wingbeat GIT_REPOSITORY ${WINGBEAT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(wingbeat)
else()
  find_package(wingbeat REQUIRED)
endif()

add_executable(first first.cpp)
target_link_libraries(first PRIVATE wingbeat::wingbeat)
