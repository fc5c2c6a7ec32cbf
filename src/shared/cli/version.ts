import { inPackage, re2 } from '../base';
import { zstdIfAny } from '../codec';
import { runtime } from '../simd';

/** The release, and then the engines that this installation uses under this Node. */
export function versionText(name: string): string {
  return `${name} (zjtools) ${require(inPackage('package.json')).version}
zstd: ${zstdIfAny()?.description ?? 'none; reading a .zst file will say how to get it'}
patterns: the built-in automaton${re2() ? ', and re2 for those that outgrow it' : ''}
kernels: ${runtime() ? 'WebAssembly SIMD' : 'JavaScript, which is several times slower'}
`;
}
