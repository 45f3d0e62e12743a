#include "wingbeat/support/resources.hpp"

#include "scratch.hpp"

namespace wingbeat::test {
namespace {

struct Cgroups : Scratch {
    void put(const std::string& name, const std::string& text) {
        create_directories((directory / name).parent_path());
        io::write_file(directory / name, text);
    }
};

TEST_F(Cgroups, Version2CountsWhatAllTasksOfTheJobHold) {
    put("proc/self/cgroup", "0::/slurm/job/step\n");
    put("sys/fs/cgroup/slurm/job/step/memory.max", "max\n");
    EXPECT_TRUE(std::isinf(internal::cgroup_room(directory)));
    put("sys/fs/cgroup/slurm/job/memory.max", "1000\n");
    put("sys/fs/cgroup/slurm/job/memory.stat", "anon 300\nfile 650\n");
    EXPECT_EQ(internal::cgroup_room(directory), 700);
}

TEST_F(Cgroups, Version1FindsTheLimitOfAParentEvenIfItIsHidden) {
    put("proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/job/step\n0::/\n");
    put("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n");
    put("sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", "9223372036854771712\n");
    put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "1000\n");
    EXPECT_EQ(internal::cgroup_room(directory), 1000);
    put("sys/fs/cgroup/memory/memory.stat", "hierarchical_memory_limit 800\ntotal_rss 50\n");
    EXPECT_EQ(internal::cgroup_room(directory), 750);
}

} // namespace
} // namespace wingbeat::test
