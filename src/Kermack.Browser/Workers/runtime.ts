// The part of .NET's JavaScript interface that the site uses, and the engine behind it.

export interface Bytes { slice(): Uint8Array<ArrayBuffer> }

/** What Engine.cs exports. */
export interface Engine {
  Start(): Uint8Array;
  Answer(path: string, body: Uint8Array): void;
}

interface Config { resources: { assembly: { name: string }[] } }

interface Runtime {
  setModuleImports(name: string, functions: object): void;
  getAssemblyExports(name: string): Promise<{ Kermack: { Browser: { Engine: Engine } } }>;
  runMain(): Promise<number>;
}

export interface Builder {
  withModuleConfig(config: { onConfigLoaded?(config: Config): void; locateFile?(name: string): string }): Builder;
  withResourceLoader(load: (type: string, name: string) => Promise<Response> | string | undefined): Builder;
  create(): Promise<Runtime>;
}

/** Keeps the runtime from fetching these assemblies as it starts. */
export function without(builder: Builder, files: string[]): Builder {
  return builder.withModuleConfig({
    onConfigLoaded({ resources }) {
      resources.assembly = resources.assembly.filter(({ name }) => !files.includes(name));
    },
  });
}

function writeNumbers(numbers: { slice(): Float64Array }): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(Array.from(numbers.slice())));
}

/** `host` has the other functions that Host.cs imports. */
export async function startEngine(builder: Builder, host: object): Promise<Engine> {
  const runtime = await builder.create();
  runtime.setModuleImports("host", { ...host, writeNumbers });
  await runtime.runMain();
  return (await runtime.getAssemblyExports("Kermack.Browser")).Kermack.Browser.Engine;
}
