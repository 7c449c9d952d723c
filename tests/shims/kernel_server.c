// Runs kernels for a driver in another process, on memory that both map from one file.
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

int main(int argc, char **argv)
{
    void *kernels = dlopen(argv[1], RTLD_NOW), *world;
    void *memory = mmap(0, atol(argv[3]), PROT_READ | PROT_WRITE, MAP_SHARED, open(argv[2], O_RDWR), 0);
    if (!kernels || memory == MAP_FAILED)
        return 1;
    setlinebuf(stdout);
    printf("%p\n", memory);

    char name[64];
    long long first, count, phase;
    while (scanf("%63s %p %lld %lld %lld", name, &world, &first, &count, &phase) == 5) {
        void (*kernel)(void *, long long, long long, long long) = dlsym(kernels, name);
        kernel(world, first, count, phase);
        puts("done");
    }
    return 0;
}
