// The figures by which a solution is judged. All are for the meshed domain and divided by the liquid's density;
// moments are about the z axis.

struct Section
{
    scalar flow, totalPressure, angularMomentum;  // outward; the pressure is weighted by flow

    Section(const Flow& state, label patch)
    {
        const vectorField& U = state.U.boundaryField()[patch];
        const fvPatch& side = state.mesh.boundary()[patch];
        const scalarField& rho = state.rho.boundaryField()[patch];
        const scalarField mass(rho*state.phi.boundaryField()[patch]);
        flow = gSum(mass);
        totalPressure = gSum(mass*(state.p.boundaryField()[patch] + rho*magSqr(U)/2))/flow;
        angularMomentum = gSum(mass*(side.Cf() ^ U)().component(vector::Z));
    }
};

// What the walls exert on the fluid. Twisted faces do not quite close, so pressure is counted from a datum.
scalar torque(const Flow& state, scalar datum)
{
    scalar sum = 0;
    for (const fvPatch& side : state.mesh.boundary())
    {
        if (!isA<wallFvPatch>(side)) continue;
        const label patch = side.index();
        const vectorField across(state.U.boundaryField()[patch].snGrad());
        const scalarField &rho = state.rho.boundaryField()[patch], &nu = state.nuEff.boundaryField()[patch];
        const scalarField &p = state.p.boundaryField()[patch], &size = side.magSf();
        const vectorField &centre = side.Cf(), &area = side.Sf();
        forAll(side, i) sum += (centre[i] ^ (rho[i]*nu[i]*size[i]*across[i] - (p[i] - datum)*area[i])).z();
    }
    return returnReduce(sum, sumOp<scalar>());
}

void printMonitor(const Flow& state, label inlet, label outlet)
{
    const Section in(state, inlet), out(state, outlet);
    Info<< "monitor " << in.totalPressure << ' ' << out.totalPressure << ' ' << -out.flow/in.flow - 1 << ' '
        << gSumProd(state.alpha.primitiveField(), state.mesh.V().field()) << ' '
        << torque(state, in.totalPressure) << ' ' << in.angularMomentum + out.angularMomentum << ' ' << gMin(state.p.primitiveField()) << nl;
}

void printYPlus(const Flow& state)
{
    for (const fvPatch& side : state.mesh.boundary())
    {
        if (!isA<wallFvPatch>(side)) continue;
        const label patch = side.index();
        const scalarField shear(state.nuEff.boundaryField()[patch]*mag(state.U.boundaryField()[patch].snGrad()));
        const scalarField yPlus(state.turbulence->y()[patch]*sqrt(shear)/state.liquid.nu(patch));
        const scalar mean = gSum(yPlus*side.magSf())/max(gSum(side.magSf()), VSMALL);
        Info<< "yPlus " << side.name() << ' ' << mean << ' ' << gMax(yPlus) << nl;
    }
}
