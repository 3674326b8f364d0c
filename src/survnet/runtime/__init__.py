"""What a solve needs from Python, numba and the operating system.

Compiled code:

    jit           the `@kernel` decorators
    compilation/  the cache of machine code, and running kernels without compiling them
    cache_folder  where survnet's caches are kept

Time limits:

    clock         wall-clock time, not counting compilation
    deadline      `time_is_up` and `checkpoint`, for Python code and for kernels
    supervisor    runs a solve in its own thread, and returns on time whatever it does

Resources:

    memory        detects and predicts failed allocations
    threads       starts threads safely
    parallel_loop shares a loop among threads
    phases        lets threads run one kernel together
    processes     forks, and messages in shared memory
    blas          limits BLAS to one thread
    garbage       pauses the garbage collector
    files         reads with a size limit, and writes atomically
"""
