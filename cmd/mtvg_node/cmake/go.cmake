# Sets up Go to build against the ROS that is sourced, writing only to the build directory.
#
#   GO              the go command
#   GO_ENV          a script that runs its arguments with Go's workspace and cgo's flags set
#   GO_MODULE       this package's module, and GO_ROOT_MODULE the repository's
#   GO_BINDINGS     the directory of the generated module rosmsgs

get_filename_component(GO_MODULE ${CMAKE_CURRENT_SOURCE_DIR} REALPATH)
get_filename_component(GO_ROOT_MODULE ${GO_MODULE}/../.. ABSOLUTE)
set(GO_BINDINGS ${CMAKE_CURRENT_BINARY_DIR}/rosmsgs)
set(GO_ENV ${CMAKE_CURRENT_BINARY_DIR}/go-env)

file(STRINGS ${GO_MODULE}/go.mod go_directive REGEX "^go ")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${GO_MODULE}/go.mod)

# From 1.21 on, Go fetches the newer toolchain that go.mod asks for. Ubuntu 22.04's default is
# older, and its packages of later versions are not on the PATH.
file(GLOB go_directories /usr/lib/go-1.*/bin)
list(SORT go_directories ORDER DESCENDING)
string(REPLACE ":" ";" path "$ENV{PATH}")
foreach(directory IN LISTS path ITEMS /usr/local/go/bin /snap/bin ${go_directories})
  if(NOT GO AND EXISTS ${directory}/go)
    execute_process(COMMAND ${directory}/go version WORKING_DIRECTORY / OUTPUT_VARIABLE version)
    if(version MATCHES "go([0-9]+\\.[0-9]+)" AND CMAKE_MATCH_1 VERSION_GREATER_EQUAL 1.21)
      set(GO ${directory}/go)
    endif()
  endif()
endforeach()
if(NOT GO)
  message(FATAL_ERROR "mtvg_planner needs ${go_directive}, or Go 1.21 or later to fetch it. "
    "Install one and put it on the PATH, or name it with -DGO=/path/to/go.")
endif()

# rclgo itself looks only in Humble's usual prefix. Of a prefix's include directories, only
# those laid out as include/X/X are packages'; others may hide the system's headers.
string(REPLACE ":" ";" prefixes "$ENV{AMENT_PREFIX_PATH}")
list(REMOVE_ITEM prefixes "" ${CMAKE_INSTALL_PREFIX})
list(PREPEND prefixes ${mtvg_msgs_DIR}/../../..)
set(cgo_cflags "")
set(cgo_ldflags "")
# rclgo was written for Humble. Jazzy's rcl is version 9.
if(rcl_VERSION VERSION_GREATER_EQUAL 9)
  list(APPEND cgo_cflags "'-I${GO_MODULE}/cmake/include'" -DMTVG_JAZZY_OR_LATER=1)
endif()
foreach(prefix IN LISTS prefixes)
  get_filename_component(prefix ${prefix} ABSOLUTE)
  file(GLOB packages RELATIVE ${prefix}/include ${prefix}/include/*)
  foreach(package IN LISTS packages)
    if(IS_DIRECTORY ${prefix}/include/${package}/${package})
      list(APPEND cgo_cflags "'-I${prefix}/include/${package}'")
    endif()
  endforeach()
  list(APPEND cgo_ldflags "'-L${prefix}/lib'" "'-Wl,-rpath=${prefix}/lib'")
endforeach()
foreach(flags cgo_cflags cgo_ldflags)
  list(REMOVE_DUPLICATES ${flags})
  list(JOIN ${flags} " " ${flags})
endforeach()

file(WRITE ${GO_BINDINGS}/go.mod "module rosmsgs\n\n${go_directive}\n")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/go.work
  "${go_directive}\n\nuse \"${GO_MODULE}\"\nuse \"${GO_BINDINGS}\"\n")
configure_file(${CMAKE_CURRENT_LIST_DIR}/go-env.in ${GO_ENV} @ONLY)
