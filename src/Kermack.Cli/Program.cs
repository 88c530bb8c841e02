using Kermack.Cli;

Rehearsal.Begin(args);
return Application.Run(args, Terminal.OfProcess());
