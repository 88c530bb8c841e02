using Kermack.Cli;

return Application.Run(Launch.Arguments(args), Terminal.OfProcess());
