using Kermack.Bench;

// Run from the root of the checkout, by bench/run.sh.
(string Name, Action Run)[] benchmarks =
[
    ("solve", OneSolve.Run),
    ("start", WholeProcess.Run),
    ("python", FromPython.Run),
    ("long", LongJob.Run),
    ("analysis", Analyses.Run),
    ("fit", Fitting.Run),
    ("coverage", Coverage.Run),
    ("drift", Drift.Speed),
    ("drift-coverage", Drift.Coverage),
    ("particle-coverage", SmallOutbreaks.Run),
    ("petab", PetabSearches.Run),
    ("large", LargeModels.Run),
    ("chance", ChanceRaces.Run),
    ("particles", ParticleRace.Run),
    ("sweeps", Sweeps.RunSirs),
    ("more-sweeps", Sweeps.RunOthers),
    ("slider", Slider.Run),
];

if (args.Except(benchmarks.Select(benchmark => benchmark.Name)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no benchmark '{unknown}'. There are: {string.Join(", ", benchmarks.Select(benchmark => benchmark.Name))}."
    );
    return 2;
}

foreach ((string name, Action run) in benchmarks.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Name)))
{
    Console.WriteLine($"\n## {name}\n");
    run();
}

return 0;
