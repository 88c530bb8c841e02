using Kermack.Cli;

return Application.Run(args, Terminal.OfProcess());
